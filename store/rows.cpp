#include "store/rows.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {

bool same_fit(const StoredFit& a, const StoredFit& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return a.failure == b.failure &&
         std::ranges::equal(a.rows, b.rows, [&](const ResultRow& x, const ResultRow& y) {
           return same(x.value, y.value) && same(x.lower, y.lower) && same(x.upper, y.upper) &&
                  same(x.standard_error, y.standard_error) && same(x.criterion, y.criterion) &&
                  x.at_edge == y.at_edge;
         });
}

void FitBatch::add(std::uint32_t cell, std::uint32_t replication, const Fit& fit,
                   std::size_t quantities, std::uint32_t revision) {
  if (!fit.ok()) reasons.push_back(fit.failure);
  const auto status = static_cast<std::uint32_t>(fit.ok() ? 0 : reasons.size());
  for (std::size_t q = 0; q < quantities; ++q) {
    const Estimate estimate = fit.ok() ? fit.estimates[q] : Estimate{};
    rows.push_back({cell, replication, status, static_cast<std::uint16_t>(q), estimate.at_edge,
                    estimate.value, estimate.lower, estimate.upper, estimate.standard_error,
                    fit.ok() ? fit.criterion : kMissing, revision});
  }
  ++fits;
}

void FitBatch::append(const FitBatch& other) {
  for (ResultRow row : other.rows) {
    if (row.status != 0) row.status += static_cast<std::uint32_t>(reasons.size());
    rows.push_back(row);
  }
  reasons.insert(reasons.end(), other.reasons.begin(), other.reasons.end());
  fits += other.fits;
}

StoredFit FitBatch::at(std::size_t first, std::size_t quantities) const {
  const std::uint32_t status = rows[first].status;
  return {std::span(rows).subspan(first, quantities),
          status == 0 ? std::string_view() : reasons[status - 1]};
}

}  // namespace bundlesim
