#include "designs/checks/identification.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "designs/checks/diagnosis.hpp"
#include "designs/distributions/cholesky.hpp"
#include "model/scarcity.hpp"
#include "numerics/least_squares.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

struct Regressor {
  Covariate covariate;
  std::span<const double> values;
  /// Its coefficient is the one fixed at 1.
  bool first = false;
  /// Its place among its good's covariates, if every good has the same coefficient there; or 0.
  int shared = 0;
};

std::vector<Regressor> regressors_of(const Sample& sample) {
  std::vector<Regressor> regressors;
  const auto add = [&](const std::vector<Covariate>& names, const Eigen::MatrixXd& x, bool index) {
    for (int k = 0; k < x.cols(); ++k) {
      regressors.push_back({names[k], column_of(x, k), index && k == 0});
    }
  };
  for (std::size_t i = 0; i < sample.x.size(); ++i) {
    add(sample.layout.indices[i].covariates, sample.x[i], true);
  }
  add(sample.layout.common, sample.common, false);
  const Layout& layout = sample.layout;
  for (int r = 0; r < layout.goods * layout.width(0) && !layout.separate_slopes; ++r) {
    regressors[r].shared = r % layout.width(0);
  }
  return regressors;
}

std::string both_names(const Covariate& covariate) {
  if (covariate.variable.empty()) return covariate.name;
  return fmt::format("{} ({})", covariate.variable, covariate.name);
}

/// The values less each person's mean in a panel, and less the mean of all in a cross-section.
/// Estimators compare pairs of rows, so they see only this part.
Eigen::VectorXd pair_variation(std::span<const double> values, const Sample& sample) {
  return sample.layout.panel() ? deviations(values, sample.first_row) : deviations(values);
}

/// Matching needs periods in which the regressor is all but the same. Age and trends have none.
/// The bandwidth is not known here, so it is taken to be wide.
void warn_of_steady_change(const Regressor& regressor, const Sample& sample,
                           std::vector<std::string>& warnings) {
  const Eigen::VectorXd x = Eigen::VectorXd::Map(regressor.values.data(), sample.rows());
  const bool exact = regressor.covariate.discrete;
  if (!periods_seldom_agree(sample, x, exact, exact ? 0 : HUGE_VAL)) return;
  const Eigen::VectorXd steps = period_changes(sample, x).cwiseAbs();
  warnings.push_back(fmt::format(
      "{} changes by about {:.3g} a period for everyone, so a person's periods do not agree in it "
      "and estimators that match on it cannot work",
      both_names(regressor.covariate), median_of({steps.begin(), steps.end()})));
}

void warn_of_support(const Regressor& regressor, std::size_t most,
                     std::vector<std::string>& warnings) {
  constexpr std::size_t kLeastRowsForValue = 100;
  const std::string& name = regressor.covariate.name;
  const bool discrete = regressor.covariate.discrete;
  const std::size_t distinct =
      distinct_values(regressor.values, discrete ? regressor.values.size() : most + 1);
  const bool few = distinct <= most;
  if (regressor.first && (discrete || few)) {
    warnings.push_back(
        fmt::format("{} is discrete, but the first regressor of an index must be continuous; the "
                    "other coefficients are then known only to lie in a set",
                    name));
  } else if (!discrete && few && distinct > 1) {
    warnings.push_back(fmt::format(
        "{} takes only {} values; mark it \"discrete\": true so that it is matched exactly", name,
        distinct));
  } else if (discrete && distinct > regressor.values.size() / kLeastRowsForValue) {
    warnings.push_back(fmt::format(
        "{} is discrete but takes {} values, so few pairs will match on it", name, distinct));
  }
}

/// A regressor is collinear with those before it if they leave less than this share of its squares.
constexpr double kLeastOwnSquares = 1e-3;

/// For each of the goods' covariates, whether it has a shared coefficient that the goods identify
/// between them. It may then be constant, or collinear with the others, in one good.
std::vector<bool> identified_by_some_good(const Sample& sample) {
  const Layout& layout = sample.layout;
  if (layout.separate_slopes) return {false};
  ColumnSpan span(kLeastOwnSquares);
  std::vector<bool> identified;
  for (int k = 0; k < layout.width(0); ++k) {
    Eigen::VectorXd stacked(layout.goods * sample.rows());
    for (int j = 0; j < layout.goods; ++j) {
      stacked.segment(j * sample.rows(), sample.rows()) =
          pair_variation(column_of(sample.x[j], k), sample);
    }
    identified.push_back(span.add(stacked) && !stacked.isZero(0) && k > 0);
  }
  return identified;
}

}  // namespace

void warn_of_rare_choices(const Sample& sample, const std::set<GoodSet>& not_offered,
                          std::vector<std::string>& warnings) {
  for (int choice = 0; choice < sample.layout.choices(); ++choice) {
    const int count = static_cast<int>(std::ranges::count(sample.choice, choice));
    if (not_offered.contains(choice) || !is_rare_choice(count, sample.rows())) continue;
    const std::string few = fmt::format("almost nobody ({:.2g}%)", 100.0 * count / sample.rows());
    warnings.push_back(
        fmt::format("{} makes the choice '{}'", count == 0 ? "nobody" : few, choice_label(choice)));
  }
}

void warn_of_covariates(const Sample& sample, std::size_t few, std::vector<std::string>& warnings) {
  const bool panel = sample.layout.panel();
  const char* where = panel ? " over a person's periods" : "";
  ColumnSpan span(kLeastOwnSquares);
  std::vector<std::string> names;
  const std::vector<bool> identified = identified_by_some_good(sample);
  for (const Regressor& regressor : regressors_of(sample)) {
    warn_of_support(regressor, few, warnings);
    const std::string& name = regressor.covariate.name;
    if (panel) warn_of_steady_change(regressor, sample, warnings);
    const Eigen::VectorXd varied = pair_variation(regressor.values, sample);
    const int first_of_good = static_cast<int>(names.size()) - regressor.shared;
    names.push_back(name);
    if (span.add(varied) && !varied.isZero(0)) continue;
    const LeastSquares fit = span.regress(varied);
    bool excused = identified[regressor.shared];
    std::vector<std::string> others;
    for (const int k :
         varied.isZero(0) ? std::vector<int>() : fit.contributing(fit.parts.maxCoeff() / 100)) {
      others.push_back(names[k]);
      excused = excused && k >= first_of_good;
    }
    if (excused) continue;
    warnings.push_back(
        others.empty()
            ? fmt::format("{} does not vary{}, so its coefficient is not identified", name, where)
            : fmt::format("{} is collinear with {}{}, so their effects cannot be told apart", name,
                          fmt::join(others, ", "), where));
  }
}

/// Regresses each index's choice on all the regressors, as in a linear probability model, and looks
/// at the t ratio of the index's first covariate.
void warn_of_falling_choices(const Sample& sample, std::vector<std::string>& warnings) {
  constexpr double kClearFall = -5;
  const std::vector<Regressor> regressors = regressors_of(sample);
  const int count = static_cast<int>(regressors.size());
  std::vector<Eigen::VectorXd> x;
  Eigen::MatrixXd products(count, count);
  for (int a = 0; a < count; ++a) {
    x.emplace_back(pair_variation(regressors[a].values, sample).normalized());
    for (int b = 0; b <= a; ++b) products(a, b) = products(b, a) = x[a].dot(x[b]);
  }
  const auto root = cholesky_root(products);
  if (!root) return;
  int first = 0;
  for (const Index& index : sample.layout.indices) {
    std::vector<double> chosen;
    chosen.reserve(sample.rows());
    for (const GoodSet choice : sample.choice) chosen.push_back(contains(choice, index.goods));
    const Eigen::VectorXd y = pair_variation(chosen, sample);
    const Eigen::VectorXd weights = solve_by_root(*root, Eigen::VectorXd::Unit(count, first));
    double slope = 0;
    for (int a = 0; a < count; ++a) slope += weights[a] * x[a].dot(y);
    const int freedom = sample.rows() - (sample.layout.panel() ? sample.people() : 1);
    if (slope < kClearFall * std::sqrt(weights[first] * y.squaredNorm() / freedom)) {
      warnings.push_back(fmt::format(
          "the choice of {} grows rarer as {} rises, but the estimators fix the coefficient of "
          "this first covariate at +1; negate it",
          choice_label(index.goods), both_names(index.covariates[0])));
    }
    first += static_cast<int>(index.covariates.size());
  }
}

}  // namespace bundlesim
