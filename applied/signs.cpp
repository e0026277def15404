#include "applied/signs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "applied/blocks.hpp"

namespace bundlesim {
namespace {

void flip_normalised(Sample& sample, int index) {
  for (const int block : sharing_blocks(sample.layout, index)) sample.x[block].col(0) *= -1;
}

/// The best point on the curves of an index's coefficients. For an estimator in steps, that is the
/// criterion of the index's own step.
double best_on_curves(const Fit& fit, const Layout& layout, int index, bool minimises) {
  double best = kMissing;
  for (const Parameter& parameter : parameters_of(layout)) {
    for (const Curve& curve : fit.curves) {
      if (parameter.index != index || curve.parameter != parameter.name) continue;
      for (const double value : curve.criterion) {
        best = minimises ? std::fmin(best, value) : std::fmax(best, value);
      }
    }
  }
  return best;
}

/// False if either is NaN.
bool criteria_differ(double a, double b) {
  return std::abs(a - b) > 1e-12 * std::min(std::abs(a), std::abs(b));
}

/// Compares the fit that has the normalisation's sign with the fit that has the other.
Normalisation compare_signs(const Normalisation& held, const Fit& own, const Fit& other,
                            const Layout& layout, bool minimises) {
  using Basis = Normalisation::Basis;
  const int index = held.index;
  if (!other.ok()) return {index, held.sign, Basis::kCriterion, own.criterion};
  double with_own = own.criterion;
  double with_other = other.criterion;
  if (!criteria_differ(with_own, with_other)) {
    with_own = best_on_curves(own, layout, index, minimises);
    with_other = best_on_curves(other, layout, index, minimises);
  }
  if (!criteria_differ(with_own, with_other)) return {index, 1, Basis::kAssumed};
  if ((with_own < with_other) == minimises) {
    return {index, held.sign, Basis::kCriterion, with_own, with_other};
  }
  return {index, -held.sign, Basis::kCriterion, with_other, with_own};
}

}  // namespace

std::vector<Normalisation> settle_signs(Sample& sample,
                                        const std::vector<std::optional<int>>& given,
                                        bool minimises, const std::function<Fit()>& fit) {
  const Layout& layout = sample.layout;
  std::vector<Normalisation> settled;
  std::vector<std::size_t> open;
  for (int i = 0; i < layout.index_count(); i = std::max(i + 1, layout.goods)) {
    if (!given[i]) open.push_back(settled.size());
    settled.push_back({i, given[i].value_or(1)});
    if (settled.back().sign < 0) flip_normalised(sample, i);
  }
  if (open.empty()) return settled;

  // A fit may fail until every sign is right, as the logit's does. Flipping in the order of a Gray
  // code visits each combination once.
  constexpr unsigned kMostCombinations = 64;
  Fit current = fit();
  for (unsigned n = 1; !current.ok() && n < std::min(1U << open.size(), kMostCombinations); ++n) {
    Normalisation& normalisation = settled[open[std::countr_zero(n)]];
    normalisation.sign *= -1;
    flip_normalised(sample, normalisation.index);
    current = fit();
  }
  if (!current.ok()) return settled;

  for (const std::size_t k : open) {
    const Normalisation held = settled[k];
    flip_normalised(sample, held.index);
    Fit flipped = fit();
    settled[k] = compare_signs(held, current, flipped, layout, minimises);
    if (settled[k].sign != held.sign) {
      current = std::move(flipped);
    } else {
      flip_normalised(sample, held.index);
    }
  }
  return settled;
}

}  // namespace bundlesim
