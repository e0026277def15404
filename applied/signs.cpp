#include "applied/signs.hpp"

#include <algorithm>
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

Normalisation compare_signs(const Fit& plus, const Fit& minus, const Layout& layout, int index,
                            bool minimises) {
  using Basis = Normalisation::Basis;
  if (plus.ok() != minus.ok()) {
    return {index, plus.ok() ? 1 : -1, Basis::kCriterion, (plus.ok() ? plus : minus).criterion};
  }
  double with_plus = plus.criterion;
  double with_minus = minus.criterion;
  if (!criteria_differ(with_plus, with_minus)) {
    with_plus = best_on_curves(plus, layout, index, minimises);
    with_minus = best_on_curves(minus, layout, index, minimises);
  }
  if (!criteria_differ(with_plus, with_minus)) return {index, 1, Basis::kAssumed};
  if ((with_plus < with_minus) == minimises) {
    return {index, 1, Basis::kCriterion, with_plus, with_minus};
  }
  return {index, -1, Basis::kCriterion, with_minus, with_plus};
}

}  // namespace

std::vector<Normalisation> settle_signs(Sample& sample,
                                        const std::vector<std::optional<int>>& given,
                                        bool minimises, const std::function<Fit()>& fit) {
  const Layout& layout = sample.layout;
  std::vector<Normalisation> settled;
  for (int i = 0; i < layout.index_count(); i = std::max(i + 1, layout.goods)) {
    settled.push_back({i, given[i].value_or(1)});
    if (settled.back().sign < 0) flip_normalised(sample, i);
  }

  std::optional<Fit> current;
  for (Normalisation& normalisation : settled) {
    const int index = normalisation.index;
    if (given[index]) continue;
    if (!current) current = fit();
    flip_normalised(sample, index);
    Fit flipped = fit();
    normalisation = compare_signs(*current, flipped, layout, index, minimises);
    if (normalisation.sign < 0) {
      current = std::move(flipped);
    } else {
      flip_normalised(sample, index);
    }
  }
  return settled;
}

}  // namespace bundlesim
