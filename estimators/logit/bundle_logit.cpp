#include "estimators/logit/bundle_logit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>

#include "numerics/least_squares.hpp"

namespace bundlesim {
namespace {

/// Zero, or in a large sample the fit to a small part of it, which saves half of the steps.
Eigen::VectorXd logit_start(const Sample& sample, FixedEffects effects, bool rho_b,
                            const LinearUtilities& utilities) {
  constexpr int kLargeSample = 50'000;
  constexpr int kShrink = 16;
  if (sample.rows() >= kLargeSample && sample.people() >= kShrink * kShrink) {
    const BundleLogit part(thinned(sample, sample.rows() / kShrink), effects, rho_b);
    if (part.failure().empty() && part.utilities().standing == utilities.standing) {
      // Uncentring only adds the slopes to the constants, so subtracting them undoes it.
      const Eigen::VectorXd& theta = part.maximum().coefficients;
      return 2 * theta - times(utilities.uncentre, theta);
    }
  }
  return Eigen::VectorXd::Zero(utilities.count());
}

}  // namespace

Sample thinned(const Sample& sample, int rows) {
  if (sample.rows() <= rows) return sample;
  std::vector<int> people(
      std::max<std::int64_t>(1, std::int64_t{sample.people()} * rows / sample.rows()));
  for (std::size_t k = 0; k < people.size(); ++k) {
    people[k] = static_cast<int>(k * sample.people() / people.size());
  }
  return select_people(sample, people);
}

BundleLogit::BundleLogit(const Sample& sample, FixedEffects effects, bool rho_b)
    : effects_(effects),
      utilities_(sample, effects, rho_b),
      spells_(effects == FixedEffects::kNone ? Spells() : spells_of(sample, effects)) {
  maximum_ = maximise_logit(
      sample, utilities_,
      [&](const Eigen::VectorXd& theta, bool by_person) {
        return differentiate(sample, utilities_.regressors, theta, by_person);
      },
      logit_start(sample, effects, rho_b, utilities_));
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
  const Derivatives at = differentiate(sample, regressors, widened(count - fitted), true);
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

// Those effects are the covariance and the variances of the goods' choices. The information holds
// them for a regressor of ±1, which is added to each good with a coefficient of zero.
double BundleLogit::cross_effect(const Sample& sample, GoodSet pair) const {
  const int fitted = utilities_.count();
  Eigen::VectorXd probe(sample.rows());
  for (int row = 0; row < sample.rows(); ++row) probe[row] = row % 2 == 0 ? 1 : -1;
  std::vector<UtilityRegressor> regressors = utilities_.regressors;
  const GoodSet one = pair & (pair - 1);
  regressors.push_back({fitted, one, probe});
  regressors.push_back({fitted + 1, pair ^ one, probe});
  const Eigen::MatrixXd both =
      differentiate(sample, regressors, widened(2), false).information.bottomRightCorner(2, 2);
  return 2 * both(0, 1) / both.trace();
}

Eigen::VectorXd BundleLogit::widened(int zeros) const {
  Eigen::VectorXd theta = Eigen::VectorXd::Zero(utilities_.count() + zeros);
  theta.head(utilities_.count()) = maximum_.centred;
  return theta;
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
