#include "estimators/pairwise/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/faults.hpp"
#include "estimators/pairwise/pilot_likelihood.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// In the scaled units of the unknowns. Past the runaway, the normalised covariate has no say in
/// its index. At a slope of zero θ has no information, hence the ridge.
constexpr NewtonRules kClimb{
    .most_steps = 200, .least_decrement = 0, .least_step = 1e-4, .runaway = 200, .damping = 1e-3};
constexpr double kModerate = 20;
constexpr double kLongestLastStep = 0.05;

/// Nothing if the point only seems a maximum, because the likelihood has levelled off.
std::optional<Pilot> pilot_at(const Pairs& pairs, const Eigen::VectorXd& point,
                              const Derivatives& likelihood) {
  const Solution inverse = invert(likelihood.information, kSingularInFloats);
  if (!inverse && point.cwiseAbs().maxCoeff() < kModerate) throw Failure(collinearity(pairs));
  if (!inverse || times(inverse.x, likelihood.scores).cwiseAbs().maxCoeff() > kLongestLastStep) {
    return std::nullopt;
  }
  const auto count = std::ssize(pairs.comparisons);
  Pilot pilot{point.head(pairs.coefficients()), Eigen::MatrixXd(pairs.indices(), count),
              Eigen::VectorXd(count), likelihood.value};
  for (int k = 0; k < count; ++k) {
    const int first = pairs.coefficients() + k * unknowns_of_each(pairs);
    const int own = first + pairs.comparisons[k].index;
    pilot.slopes.col(k) = point.segment(first, pairs.indices());
    pilot.t_ratios[k] = point[own] / std::sqrt(inverse.x(own, own));
  }
  return pilot;
}

/// From least squares: first the slopes, with every column free, and then θ at those slopes. From
/// θ = 0 the slopes would start with the wrong sign wherever a price rises with quality.
Eigen::VectorXd linear_start(const Pairs& pairs) {
  const int count = pairs.coefficients();
  const int indices = pairs.indices();
  const int each = unknowns_of_each(pairs);
  // The ridge is for the common regressors, which have a column in each index.
  const auto least_squares = [](Eigen::MatrixXd products, const Eigen::MatrixXd& moments) {
    products.diagonal() =
        products.diagonal() * (1 + 1e-5) + Eigen::VectorXd::Constant(products.rows(), 1e-9);
    return Eigen::VectorXd(solve(products, moments).x);
  };
  Eigen::VectorXd point(count + std::ssize(pairs.comparisons) * each);
  Eigen::MatrixXd of_theta = Eigen::MatrixXd::Zero(count, count);
  Eigen::VectorXd left_over = Eigen::VectorXd::Zero(count);
  int first = count;
  for (const Comparison& comparison : pairs.comparisons) {
    const Derivatives at_zero = logit_in_columns(
        pairs, comparison, Eigen::VectorXd::Zero(pairs.columns() + each - indices));
    const Eigen::MatrixXd products = 4 * at_zero.information;
    const Eigen::VectorXd moments = 4 * at_zero.scores;
    Eigen::VectorXd slopes = least_squares(products, moments);
    slopes.segment(indices, std::ssize(pairs.terms)).setZero();
    point.segment(first, indices) = slopes.head(indices);
    point.segment(first + indices, each - indices) = slopes.tail(each - indices);
    Eigen::MatrixXd chain = Eigen::MatrixXd::Zero(slopes.size(), count);
    int column = indices;
    for (const Term& term : pairs.terms) chain(column++, term.parameter) = slopes[term.index];
    of_theta += crossed(chain, times(products, chain));
    left_over += crossed(chain, moments - times(products, slopes));
    first += each;
  }
  point.head(count) = least_squares(of_theta, left_over);
  return point;
}

/// Where a weak slope started with the wrong sign, θ must pass through infinity. This goes to the
/// other side: it keeps slope · θ for the indices of this coefficient.
void mirror(const Pairs& pairs, int coefficient, Eigen::VectorXd& point) {
  const double factor = -std::max(1.0, std::abs(point[coefficient]));
  std::vector<bool> mirrored(pairs.indices());
  for (const Term& term : pairs.terms) {
    if (term.parameter == coefficient) mirrored[term.index] = true;
  }
  std::vector<bool> shared(pairs.coefficients());
  for (const Term& term : pairs.terms) {
    if (!mirrored[term.index]) shared[term.parameter] = true;
  }
  for (int p = 0; p < pairs.coefficients(); ++p) {
    if (!shared[p]) point[p] /= factor;
  }
  for (int first = pairs.coefficients(); first < point.size(); first += unknowns_of_each(pairs)) {
    for (int l = 0; l < pairs.indices(); ++l) {
      if (mirrored[l]) point[first + l] *= factor;
    }
  }
}

std::string why_no_maximum(const Pairs& pairs, int runaway) {
  const std::string reason = "the pilot logit has no maximum: ";
  if (runaway < pairs.coefficients()) {
    return reason + pairs.covariate(runaway).name +
           " predicts a choice perfectly, or the normalised covariate has no effect";
  }
  const int k = (runaway - pairs.coefficients()) / unknowns_of_each(pairs);
  return reason + "the indices predict the choice of " +
         pairs.index_name(pairs.comparisons[k].index) + " perfectly";
}

}  // namespace

Pilot fit_pilot(const Pairs& pairs) {
  Eigen::VectorXd point = linear_start(pairs);
  std::string reason;
  for (int attempt = 0; attempt < 3; ++attempt) {
    const Ascent top = maximise([&](const Eigen::VectorXd& at) { return likelihood_at(pairs, at); },
                                point, kClimb);
    point = top.point;
    if (auto pilot = top.arrived ? pilot_at(pairs, point, top.here) : std::nullopt) return *pilot;
    int runaway = 0;
    point.cwiseAbs().maxCoeff(&runaway);
    if (attempt == 0) reason = why_no_maximum(pairs, runaway);
    if (runaway >= pairs.coefficients()) break;
    mirror(pairs, runaway, point);
  }
  throw Failure(reason);
}

}  // namespace bundlesim::pairwise
