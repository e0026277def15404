#include "sim/stopping.hpp"

#include <algorithm>
#include <cmath>

#include "model/scoring.hpp"

namespace bundlesim {

void CellPrecision::add(const Cell& cell, const StoredFit& fit) {
  if (!fit.failure.empty()) return;
  const double level = nominal_level(cell);
  quantities_.resize(fit.rows.size());
  for (std::size_t q = 0; q < fit.rows.size(); ++q) {
    const Estimate estimate = with_interval(fit.rows[q].estimate(), level);
    const double error = estimate.value - cell.truth[q];
    const bool bounded = cell.quantities[q].kind == Quantity::Kind::kTest;
    Terms& terms = quantities_[q];
    terms.value.add(estimate.value);
    terms.squared_error.add(error * error);
    terms.coverage.add(covers(estimate, cell.truth[q]));
    terms.rejection.add(bounded ? detects(estimate) : rejects(estimate, level));
  }
}

double CellPrecision::largest_mcse(std::int64_t fewest) const {
  std::vector<double> errors;
  const auto consider = [&](const TermMoments& terms, double mcse) {
    const bool enough = terms.count >= static_cast<double>(std::max<std::int64_t>(fewest, 2));
    if (terms.count > 0) errors.push_back(enough && !std::isnan(mcse) ? mcse : HUGE_VAL);
  };
  for (const auto& [value, squared, coverage, rejection] : quantities_) {
    consider(squared, value.mean_error());
    consider(squared, root_change(squared.mean_error(), std::sqrt(squared.mean)));
    consider(coverage, coverage.rate_error());
    consider(rejection, rejection.rate_error());
  }
  if (errors.empty()) {
    for (const Terms& terms : quantities_) consider(terms.value, terms.value.mean_error());
  }
  return errors.empty() ? HUGE_VAL : std::ranges::max(errors);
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
    const std::int64_t fewest = std::min(rule.min_replications, study_.replications);
    const double excess = precision_[c].largest_mcse(fewest) / rule.target_mcse;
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
