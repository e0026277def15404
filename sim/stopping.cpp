#include "sim/stopping.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {

void CellPrecision::add(const Cell& cell, const StoredFit& fit) {
  if (!fit.failure.empty()) return;
  ++successes_;
  quantities_.resize(fit.rows.size());
  for (std::size_t q = 0; q < fit.rows.size(); ++q) {
    const ResultRow& row = fit.rows[q];
    const double truth = cell.truth[q];
    Terms& terms = quantities_[q];
    terms.error.add(row.value - truth);
    terms.squared_error.add((row.value - truth) * (row.value - truth));
    if (std::isnan(row.lower)) continue;
    if (cell.quantities[q].kind == Quantity::Kind::kTest) {
      terms.rate.add(row.lower > 0 ? 1 : 0);
    } else if (!std::isnan(row.upper) && !std::isnan(truth)) {
      terms.rate.add(row.lower <= truth && truth <= row.upper ? 1 : 0);
    }
  }
}

double CellPrecision::largest_mcse() const {
  if (successes_ < 2) return HUGE_VAL;
  double largest = 0;
  const auto consider = [&](const TermMoments& terms, double mcse) {
    if (terms.count >= 2) largest = std::isnan(mcse) ? HUGE_VAL : std::max(largest, mcse);
  };
  for (const auto& [error, squared, rate] : quantities_) {
    consider(error, error.mean_error());
    consider(squared, root_change(squared.mean_error(), std::sqrt(squared.mean)));
    consider(rate, rate.rate_error());
  }
  return largest;
}

Rounds::Rounds(const Study& study, const Plan& plan)
    : study_(study), plan_(plan), precision_(plan.origins.size()) {
  const StoppingRule& rule = study.stopping;
  const std::int64_t last = rule.target_mcse > 0
                                ? std::min(rule.min_replications, study.replications)
                                : study.replications;
  wanted_.assign(plan.origins.size(), {1, last});
}

bool Rounds::advance(const Snapshot& stored) {
  const StoppingRule& rule = study_.stopping;
  if (rule.target_mcse <= 0) return false;
  // On a copy, so that a failed read changes nothing.
  std::vector<CellPrecision> precision = precision_;
  for (std::size_t c = 0; c < wanted_.size(); ++c) {
    const auto [first, last] = wanted_[c];
    if (last < first) continue;
    const StoredCell& cell = plan_.manifest.cells[c];
    stored.scan(
        cell, [&](const StoredFit& fit) { precision[c].add(cell.cell, fit); }, first, last);
  }
  precision_ = std::move(precision);

  bool more = false;
  fits_to_come_ = 0;
  for (std::size_t c = 0; c < wanted_.size(); ++c) {
    auto& [first, last] = wanted_[c];
    if (last < first) continue;
    first = last + 1;
    const double excess = precision_[c].largest_mcse() / rule.target_mcse;
    if (excess <= 1) continue;
    if (last == study_.replications) {
      ++imprecise_cells_;
      continue;
    }
    const double guess = std::min<double>(last * excess * excess, study_.replications);
    last = std::min(last + rule.batch, study_.replications);
    fits_to_come_ += std::max<std::int64_t>(std::llround(guess) - last, 0);
    more = true;
  }
  return more;
}

}  // namespace bundlesim
