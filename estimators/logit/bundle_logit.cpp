#include "estimators/logit/bundle_logit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "estimators/logit/conditional.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {

std::string weak_normalisation_warning(const std::string& covariate, double t_ratio) {
  return fmt::format(
      "the normalisation is weak: the coefficient of {} is near zero (a logit gives it a t ratio "
      "of {:.1f}), so ratios to it are unreliable, and so are their intervals; put first a "
      "covariate that matters more",
      covariate, t_ratio);
}

std::vector<GoodSet> constants_beside(FixedEffects effects, int goods) {
  if (effects == FixedEffects::kAll) return {};
  std::vector<GoodSet> owners = bundles_of(goods);
  for (int j = goods - 1; j >= 0 && effects == FixedEffects::kNone; --j) {
    owners.insert(owners.begin(), GoodSet{1} << j);
  }
  return owners;
}

BundleLogit::BundleLogit(const Sample& sample, FixedEffects effects, bool rho_b)
    : parameters_(free_parameters(sample.layout, rho_b)),
      normalised_(sample.layout.index_count(), -1),
      constants_(sample.layout.choices(), -1) {
  const Layout& layout = sample.layout;
  const int free = static_cast<int>(parameters_.size());
  int count = free;
  for (int i = 0; i < layout.index_count(); ++i) {
    if (layout.width(i) > 0) normalised_[i] = i > 0 && i < layout.goods ? normalised_[0] : count++;
  }
  columns_.resize(count);
  const std::vector<GoodSet> owners = constants_beside(effects, layout.goods);
  for (int goods = 1; goods < layout.choices(); ++goods) {
    if (std::ranges::count(owners, goods) > 0) constants_[goods] = count++;
  }

  // Centring moves only the constants, and keeps the information matrix well conditioned.
  std::vector<LogitTerm> terms;
  Eigen::MatrixXd uncentre = Eigen::MatrixXd::Identity(count, count);
  const auto add = [&](int position, int index, const Eigen::VectorXd& values,
                       const Covariate& covariate) {
    const GoodSet goods = layout.indices[index].goods;
    terms.push_back({position, goods, values.array() - values.mean()});
    columns_[position].push_back(covariate.name);
    if (constants_[goods] >= 0) uncentre(constants_[goods], position) = -values.mean();
  };
  for (int i = 0; i < layout.index_count(); ++i) {
    const std::vector<Covariate>& own = layout.indices[i].covariates;
    if (!own.empty()) add(normalised_[i], i, sample.x[i].col(0), own[0]);
    for (int c = 0; c < free; ++c) {
      const Parameter& p = parameters_[c];
      if (!enters(layout, p, i)) continue;
      add(c, i, covariate_values(sample, p, i), (p.common ? layout.common : own)[p.column]);
    }
  }
  for (int goods = 1; goods < layout.choices(); ++goods) {
    if (constants_[goods] < 0) continue;
    terms.push_back(
        {constants_[goods], static_cast<GoodSet>(goods), Eigen::VectorXd::Ones(sample.rows())});
  }

  const Spells spells = effects == FixedEffects::kNone ? Spells() : spells_of(sample, effects);
  people_who_change_ = spells.people;
  histories_split_ = spells.split;
  maximum_ = maximise_logit(sample, count, [&](const Eigen::VectorXd& theta) {
    return effects == FixedEffects::kNone
               ? pooled_derivatives(sample, terms, theta)
               : conditional_derivatives(sample, effects, spells.list, terms, theta);
  });
  failure_ = explain_failure(sample, effects);
  if (maximum_.outcome == LogitMaximum::Outcome::kCollinear) return;
  maximum_.coefficients = uncentre.lazyProduct(maximum_.coefficients).eval();
  const Eigen::MatrixXd half = uncentre.lazyProduct(maximum_.covariance);
  maximum_.covariance = half.lazyProduct(uncentre.transpose());
}

double BundleLogit::t_ratio(int position) const {
  if (position < 0 || maximum_.outcome == LogitMaximum::Outcome::kCollinear ||
      std::ranges::count(maximum_.culprits, position) > 0) {
    return kMissing;
  }
  return maximum_.coefficients[position] / std::sqrt(maximum_.covariance(position, position));
}

std::string BundleLogit::explain_failure(const Sample& sample, FixedEffects effects) const {
  const bool pooled = effects == FixedEffects::kNone;
  for (int choice = 0; pooled && choice < sample.layout.choices(); ++choice) {
    if (std::ranges::count(sample.choice, choice) > 0) continue;
    return "nobody chose " + (choice == 0 ? "no good" : "the goods " + set_name(choice)) +
           ", so a constant of the logit is infinite";
  }
  if (maximum_.outcome == LogitMaximum::Outcome::kFound) return "";
  if (!pooled && people_who_change_ == 0) return "nobody's choice changes between periods";
  std::vector<std::string> names;
  for (const int culprit : maximum_.culprits) {
    if (culprit >= std::ssize(columns_)) continue;
    for (const std::string& name : columns_[culprit]) {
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
