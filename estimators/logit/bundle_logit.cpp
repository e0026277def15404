#include "estimators/logit/bundle_logit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>

#include "numerics/least_squares.hpp"

namespace bundlesim {

BundleLogit::BundleLogit(const Sample& sample, FixedEffects effects, bool rho_b)
    : effects_(effects),
      utilities_(sample, effects, rho_b),
      spells_(effects == FixedEffects::kNone ? Spells() : spells_of(sample, effects)) {
  maximum_ = maximise_logit(sample, utilities_, [&](const Eigen::VectorXd& theta, bool by_person) {
    return differentiate(sample, utilities_.regressors, theta, by_person);
  });
  failure_ = explain_failure();
}

Derivatives BundleLogit::differentiate(const Sample& sample,
                                       const std::vector<UtilityRegressor>& regressors,
                                       const Eigen::VectorXd& theta, bool by_person) const {
  const ChoiceSets& sets = utilities_.occurring;
  Derivatives at = effects_ == FixedEffects::kNone
                       ? sum_over_rows(sample, regressors, theta, by_person,
                                       [&](RowBlock& block) { logit_rows(sets, block); })
                       : conditional_derivatives(sample, {effects_, sets, regressors, theta},
                                                 spells_.list, by_person);
  for (int k = 0; k < utilities_.count(); ++k) {
    if (!utilities_.is_free(k)) at.information(k, k) = 1;
  }
  return at;
}

// The new coefficients' scores, less the part that the fitted ones account for, have mean zero if
// the columns have no effect. What they explain of a column of ones is then chi-squared.
double BundleLogit::test_of_omitting(const Sample& sample, const Eigen::MatrixXd& columns) const {
  constexpr double kLeastOwnShare = 1e-9;
  const int fitted = utilities_.count();
  int count = fitted;
  std::vector<UtilityRegressor> regressors = utilities_.regressors;
  for (const auto& column : columns.colwise()) {
    for (int j = 0; j < sample.layout.goods; ++j) {
      regressors.push_back({count++, GoodSet{1} << j, column});
    }
  }
  Eigen::VectorXd theta = Eigen::VectorXd::Zero(count);
  theta.head(fitted) = maximum_.centred;
  const Derivatives at = differentiate(sample, regressors, theta, true);
  const Eigen::MatrixXd scores = scores_by_cluster(sample, at.scores);
  const Solution slopes = solve(at.information.topLeftCorner(fitted, fitted),
                                at.information.topRightCorner(fitted, count - fitted));
  const Eigen::MatrixXd own =
      scores.rightCols(count - fitted) - times(scores.leftCols(fitted), slopes.x);
  ColumnSpan span(kLeastOwnShare);
  int degrees = 0;
  for (int k = 0; k < own.cols(); ++k) {
    const double squares = own.col(k).squaredNorm();
    if (squares <= kLeastOwnShare * std::max(1.0, scores.col(fitted + k).squaredNorm())) continue;
    if (span.add(own.col(k))) ++degrees;
  }
  if (degrees == 0) return kMissing;
  const double explained = 1 - span.regress(Eigen::VectorXd::Ones(own.rows())).unexplained;
  return boost::math::gamma_q(degrees / 2.0,
                              std::max(0.0, explained) * static_cast<double>(own.rows()) / 2);
}

std::string BundleLogit::explain_failure() const {
  const bool pooled = effects_ == FixedEffects::kNone;
  if (!pooled && spells_.people == 0) return "nobody's choice changes between periods";
  if (utilities_.occurring.count() < 2) return "everybody makes the same choice";
  if (maximum_.outcome == LogitMaximum::Outcome::kFound) return "";
  std::vector<std::string> names;
  for (const int culprit : maximum_.culprits) {
    for (const std::string& name : utilities_.columns[culprit]) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  if (names.empty())
    return "the likelihood has no unique maximum: the choices do not settle a constant";
  if (maximum_.outcome == LogitMaximum::Outcome::kCollinear) {
    return fmt::format(
        "the likelihood has no unique maximum: {} is {}collinear with other regressors",
        fmt::join(names, " with "),
        pooled ? "" : "constant within the people whose choices change, or ");
  }
  return fmt::format(
      "the likelihood has no maximum: some values of {} predict a choice perfectly, so a "
      "coefficient is infinite; leave out such a regressor, or the rows that it predicts",
      fmt::join(names, ", "));
}

}  // namespace bundlesim
