#include "estimators/pairwise/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// One comparison's rows, each signed so that its outcome is 1. The constant is the last column.
struct LogitRows {
  LogitRows(const Pairs& pairs, const Comparison& comparison) {
    const Side& others = comparison.others;
    const int constant = pairs.layout.panel() ? 0 : 1;
    const int choosers = constant * comparison.choosers.rows();
    x.setOnes(choosers + others.rows(), pairs.columns() + constant);
    x.topLeftCorner(choosers, pairs.columns()) = comparison.choosers.values.topRows(choosers);
    x.bottomLeftCorner(others.rows(), pairs.columns()) = others.values;
    x.bottomRows(others.rows()) *= -1;
    weight.resize(x.rows());
    weight << comparison.choosers.weight.head(choosers), others.weight;
    // One row far out could flatten a whole logit. Weights that depend on the covariates alone
    // prevent that, and bias nothing.
    constexpr double kFar = 6;
    for (int i = 0; i < x.rows(); ++i) {
      const double far = x.row(i).cwiseAbs().maxCoeff() / kFar;
      if (far > 1) weight[i] /= far * far;
    }
  }

  Eigen::MatrixXd x;
  Eigen::VectorXd weight;
};

struct Likelihood {
  double value = 0;
  Eigen::VectorXd score;
  Eigen::MatrixXd information;
};

/// The unknowns are θ and then, for each logit, its slopes and any constant.
Likelihood likelihood_at(const Pairs& pairs, const std::vector<LogitRows>& logits,
                         const Eigen::VectorXd& point) {
  const auto size = point.size();
  const int indices = pairs.indices();
  const int each = indices + (pairs.layout.panel() ? 0 : 1);
  Likelihood result{0, Eigen::VectorXd::Zero(size), Eigen::MatrixXd::Zero(size, size)};
  int first = pairs.coefficients();
  for (const LogitRows& logit : logits) {
    // The derivatives of the columns' coefficients in the unknowns.
    Eigen::MatrixXd chain = Eigen::MatrixXd::Zero(logit.x.cols(), size);
    chain.block(0, first, pairs.columns(), indices) = pairs.loadings(point);
    if (each > indices) chain(pairs.columns(), first + indices) = 1;
    Eigen::VectorXd residual =
        times(logit.x, times(chain.middleCols(first, each), point.segment(first, each)));
    int column = indices;
    for (const Term& term : pairs.terms)
      chain(column++, term.parameter) = point[first + term.index];

    Eigen::VectorXd variance(residual.size());
    for (int i = 0; i < residual.size(); ++i) {
      const double odds = residual[i];
      const double small = std::exp(-std::min(std::abs(odds), 100.0));
      result.value += logit.weight[i] * (std::min(odds, 0.0) - std::log(1 + small));
      residual[i] = logit.weight[i] * (odds > 0 ? small : 1) / (1 + small);
      variance[i] = logit.weight[i] * small / ((1 + small) * (1 + small));
    }
    result.score += crossed(chain, crossed(logit.x, residual));
    const Eigen::MatrixXd of_columns = crossed(logit.x, variance.asDiagonal() * logit.x);
    result.information += times(chain.transpose(), times(of_columns, chain));
    first += each;
  }
  return result;
}

Pilot pilot_at(const Pairs& pairs, const Eigen::VectorXd& point, const Likelihood& likelihood) {
  const auto inverse =
      solve(likelihood.information, Eigen::MatrixXd::Identity(point.size(), point.size()),
            likelihood.information.diagonal());
  if (!inverse) throw Failure("the covariates or the indices are collinear within the pairs");
  const auto count = std::ssize(pairs.comparisons);
  const auto each = (point.size() - pairs.coefficients()) / count;
  Pilot pilot{point.head(pairs.coefficients()), Eigen::MatrixXd(pairs.indices(), count),
              Eigen::VectorXd(count), likelihood.value};
  for (int k = 0; k < count; ++k) {
    const auto first = pairs.coefficients() + k * each;
    const auto own = first + pairs.comparisons[k].index;
    pilot.slopes.col(k) = point.segment(first, pairs.indices());
    pilot.t_ratios[k] = point[own] / std::sqrt(inverse->x(own, own));
  }
  return pilot;
}

}  // namespace

Pilot fit_pilot(const Pairs& pairs) {
  constexpr int kMostSteps = 200;
  // Of a coefficient in scaled units. Past it, the normalised covariate has no say in its index.
  constexpr double kRunaway = 200;
  std::vector<LogitRows> logits;
  logits.reserve(pairs.comparisons.size());
  for (const Comparison& comparison : pairs.comparisons) logits.emplace_back(pairs, comparison);
  const int each = pairs.indices() + (pairs.layout.panel() ? 0 : 1);
  Eigen::VectorXd point = Eigen::VectorXd::Zero(pairs.coefficients() + std::ssize(logits) * each);
  Likelihood here = likelihood_at(pairs, logits, point);
  // At slopes of zero θ has no information, so the ridge must come from elsewhere.
  const Eigen::VectorXd ridge =
      Eigen::VectorXd::Constant(point.size(), here.information.diagonal().maxCoeff());

  // Fisher scoring, with Levenberg's damping. Towards an infinite maximum the steps stay long.
  double damping = 1e-3;
  for (int iteration = 0; iteration < kMostSteps; ++iteration) {
    Eigen::MatrixXd damped = here.information;
    damped.diagonal() += damping * ridge + 1e-5 * here.information.diagonal();
    const std::optional<Solution> step = solve(damped, here.score, damped.diagonal());
    if (!step) break;
    if (step->x.cwiseAbs().maxCoeff() < 1e-4) return pilot_at(pairs, point, here);
    Likelihood next = likelihood_at(pairs, logits, point + step->x);
    if (!(next.value >= here.value)) {
      damping = std::max(10 * damping, 1e-4);
      continue;
    }
    point += step->x;
    here = std::move(next);
    damping /= 10;
    if (point.cwiseAbs().maxCoeff() > kRunaway) break;
  }

  Eigen::Index largest = 0;
  point.cwiseAbs().maxCoeff(&largest);
  const std::string reason = "the pilot logit has no maximum: ";
  if (largest < pairs.coefficients()) {
    throw Failure(reason + pairs.covariate(static_cast<int>(largest)).name +
                  " predicts a choice perfectly, or the normalised covariate has no effect");
  }
  const int index = pairs.comparisons[(largest - pairs.coefficients()) / each].index;
  throw Failure(reason + "the indices predict the choice of " + pairs.index_name(index) +
                " perfectly");
}

}  // namespace bundlesim::pairwise
