#include "store/rows.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {

bool same_fit(const StoredFit& a, const StoredFit& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  // A fit that is explained, as in a replay, may have p-values that a study's has not.
  return a.failure == b.failure &&
         std::ranges::equal(a.rows, b.rows, [&](const ResultRow& x, const ResultRow& y) {
           return same(x.value, y.value) && same(x.lower, y.lower) && same(x.upper, y.upper) &&
                  same(x.standard_error, y.standard_error) && same(x.criterion, y.criterion) &&
                  (x.p_value == y.p_value || std::isnan(x.p_value + y.p_value)) &&
                  x.at_edge == y.at_edge;
         });
}

void FitBatch::add(std::uint32_t cell, std::uint32_t replication, const Fit& fit,
                   std::size_t quantities, const Making& making) {
  const auto keep = [](std::vector<std::string>& list, std::string_view text) -> std::uint32_t {
    if (text.empty()) return 0;
    if (list.empty() || list.back() != text) list.emplace_back(text);
    return list.size();
  };
  std::string lines;
  for (std::string warning : fit.warnings) {
    std::ranges::replace(warning, '\n', ' ');
    lines += (lines.empty() ? "" : "\n") + warning;
  }
  const std::uint32_t status = keep(reasons, fit.failure);
  const std::uint32_t warnings = keep(texts, lines);
  const std::uint32_t instruction_set = keep(texts, making.instruction_set);
  const bool transient = !fit.ok() && fit.failure_kind == FailureKind::kMachine;
  for (std::size_t q = 0; q < quantities; ++q) {
    const Estimate estimate = fit.ok() ? fit.estimates[q] : Estimate{};
    rows.push_back({cell, replication, status, static_cast<std::uint16_t>(q), estimate.at_edge,
                    estimate.value, estimate.lower, estimate.upper, estimate.standard_error,
                    fit.ok() ? fit.criterion : kMissing, making.revision, transient,
                    estimate.p_value, making.seconds, warnings, instruction_set});
  }
  ++fits;
}

void FitBatch::append(const FitBatch& other) {
  for (ResultRow row : other.rows) {
    if (row.status != 0) row.status += reasons.size();
    if (row.warnings != 0) row.warnings += texts.size();
    if (row.instruction_set != 0) row.instruction_set += texts.size();
    rows.push_back(row);
  }
  reasons.insert(reasons.end(), other.reasons.begin(), other.reasons.end());
  texts.insert(texts.end(), other.texts.begin(), other.texts.end());
  fits += other.fits;
}

StoredFit FitBatch::at(std::size_t first, std::size_t quantities) const {
  const auto text = [](const std::vector<std::string>& list, std::uint32_t number) {
    return number == 0 ? std::string_view() : list[number - 1];
  };
  const ResultRow& row = rows[first];
  return {std::span(rows).subspan(first, quantities), text(reasons, row.status),
          text(texts, row.warnings), text(texts, row.instruction_set)};
}

}  // namespace bundlesim
