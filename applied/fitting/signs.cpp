#include "applied/signs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "applied/fitting/blocks.hpp"
#include "applied/fitting/scaling.hpp"
#include "estimators/logit/bundle_logit.hpp"

namespace bundlesim {
namespace {

void flip_normalised(Sample& sample, int index) {
  for (const int block : sharing_blocks(sample.layout, index)) sample.x[block].col(0) *= -1;
}

/// The least and the greatest point on the curves of an index's coefficients. For an estimator in
/// steps, they are of the criterion of the index's own step.
std::pair<double, double> range_on_curves(const Fit& fit, const Layout& layout, int index) {
  std::pair range(kMissing, kMissing);
  for (const Parameter& parameter : parameters_of(layout)) {
    for (const Curve& curve : fit.curves) {
      if (parameter.index != index || curve.parameter != parameter.name) continue;
      for (const double value : curve.criterion) {
        range = {std::fmin(range.first, value), std::fmax(range.second, value)};
      }
    }
  }
  return range;
}

/// False if either is NaN.
bool criteria_differ(double a, double b) {
  return std::abs(a - b) > 1e-12 * std::min(std::abs(a), std::abs(b));
}

/// What the logit alone makes of a sign.
Normalisation sign_by_logit(int index, double t_ratio) {
  if (!(std::abs(t_ratio) >= kWeakNormalisation)) return {index, 1, Normalisation::Basis::kAssumed};
  return {index, t_ratio > 0 ? 1 : -1, Normalisation::Basis::kLogit};
}

/// Compares the fit that has the normalisation's sign with the fit that has the other. Nothing if
/// the criterion cannot tell.
std::optional<Normalisation> compare_signs(const Normalisation& held, const Fit& own,
                                           const Fit& other, const Layout& layout, bool minimises) {
  Normalisation n{held.index, held.sign, Normalisation::Basis::kCriterion, own.criterion};
  if (!other.ok()) return n;
  n.rival_criterion = other.criterion;
  const auto own_range = range_on_curves(own, layout, n.index);
  const auto other_range = range_on_curves(other, layout, n.index);
  if (!criteria_differ(n.criterion, n.rival_criterion)) {
    n.criterion = minimises ? own_range.first : own_range.second;
    n.rival_criterion = minimises ? other_range.first : other_range.second;
  }
  if (!criteria_differ(n.criterion, n.rival_criterion)) return std::nullopt;
  const bool stays = (n.criterion < n.rival_criterion) == minimises;
  const auto [low, high] = stays ? own_range : other_range;
  n.margin = std::abs(n.criterion - n.rival_criterion) / (high - low);
  if (!stays) {
    n.sign *= -1;
    std::swap(n.criterion, n.rival_criterion);
  }
  return n;
}

/// A fit may fail until every sign is right, as the logit's does. If all fail, leaves the first
/// signs whose failure is not theirs, since that is the one to tell the user.
Fit first_fit_over_signs(Sample& sample, const std::vector<Normalisation*>& open,
                         const std::function<Fit()>& fit) {
  constexpr std::size_t kMostFlipped = 6;
  unsigned flipped = 0;
  const auto flip_to = [&](unsigned wanted) {
    for (unsigned bits = std::exchange(flipped, wanted) ^ wanted; bits != 0; bits &= bits - 1) {
      Normalisation& normalisation = *open[std::countr_zero(bits)];
      normalisation.sign *= -1;
      flip_normalised(sample, normalisation.index);
    }
  };
  std::optional<unsigned> telling;
  Fit result;
  for (unsigned signs = 0; signs < 1U << std::min(open.size(), kMostFlipped); ++signs) {
    flip_to(signs);
    result = fit();
    if (result.ok()) return result;
    if (!telling && result.failure_kind != FailureKind::kSign) telling = signs;
  }
  flip_to(telling.value_or(0));
  return result;
}

}  // namespace

// Only for programs written against earlier releases. `Fit::failure_kind` says this now.
bool blames_sign(const std::string& failure) { return failure.ends_with(" is negative"); }

std::vector<double> normalised_t_ratios(const Sample& sample, bool within_people) {
  const bool effects = within_people && sample.layout.panel();
  const BundleLogit logit(winsorised(sample), effects ? FixedEffects::kAll : FixedEffects::kNone,
                          false);
  std::vector<double> ratios(sample.layout.index_count());
  for (int i = 0; i < std::ssize(ratios); ++i) ratios[i] = logit.t_ratio(logit.normalised(i));
  return ratios;
}

std::vector<Normalisation> settle_signs(Sample& sample,
                                        const std::vector<std::optional<int>>& given,
                                        bool minimises, const std::function<Fit()>& fit,
                                        const std::vector<double>& t_ratios) {
  const Layout& layout = sample.layout;
  const auto t_ratio = [&](int index) { return t_ratios.empty() ? kMissing : t_ratios[index]; };
  std::vector<Normalisation> settled;
  std::vector<Normalisation*> open;
  settled.reserve(layout.index_count());
  for (int i = 0; i < layout.index_count(); ++i) {
    const auto takes = [&](GoodSet choice) { return contains(choice, layout.indices[i].goods); };
    if (layout.width(i) == 0 || !leads_its_blocks(layout, i) ||
        (i >= layout.goods && std::ranges::none_of(sample.choice, takes)))
      continue;
    const std::optional<int> sign = given[i];
    settled.push_back(sign ? Normalisation{i, *sign} : sign_by_logit(i, t_ratio(i)));
    if (!sign) open.push_back(&settled.back());
    if (settled.back().sign < 0) flip_normalised(sample, i);
  }

  Fit current = open.empty() ? Fit() : first_fit_over_signs(sample, open, fit);
  for (Normalisation* normalisation : current.ok() ? open : std::vector<Normalisation*>()) {
    const Normalisation held = *normalisation;
    const std::string own_t = normalised_t_label(layout.indices[held.index].covariates[0].name);
    if (std::ranges::count(current.diagnostics, own_t, &Diagnostic::name) > 0) {
      // The estimator found this coefficient positive, so it would fail with the other sign.
      *normalisation = {held.index, held.sign, Normalisation::Basis::kCriterion, current.criterion};
      continue;
    }
    flip_normalised(sample, held.index);
    Fit other = fit();
    const Normalisation by_logit = sign_by_logit(held.index, t_ratio(held.index));
    *normalisation = compare_signs(held, current, other, layout, minimises).value_or(by_logit);
    if (normalisation->margin < kNearTie && by_logit.basis == Normalisation::Basis::kLogit &&
        by_logit.sign != normalisation->sign) {
      *normalisation = by_logit;
    }
    if (normalisation->sign != held.sign) {
      current = std::move(other);
    } else {
      flip_normalised(sample, held.index);
    }
  }
  for (Normalisation& n : settled) {
    n.t_ratio = n.sign * t_ratio(n.index);
    n.of_later_good = n.index > 0 && n.index < layout.goods;
  }
  return settled;
}

}  // namespace bundlesim
