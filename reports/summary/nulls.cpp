#include "reports/summary/nulls.hpp"

#include <fmt/format.h>

#include <cmath>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A true value may come from a formula, or from a simulation with this standard error.
bool is_at(double truth, double value, double error = 0) {
  constexpr double kRounding = 1e-9;
  constexpr double kErrors = 3;
  return std::abs(truth - value) <= kRounding * std::max(1.0, std::abs(value)) + kErrors * error;
}

bool has_intervals(const CellResults& results, std::size_t q) {
  for (std::size_t row = 0; row < results.size(); ++row) {
    const Estimate& e = results.estimate(row, q);
    if (!std::isnan(e.lower) || !std::isnan(e.standard_error)) return true;
  }
  return false;
}

Null null_of(const Point& point, std::size_t q,
             const std::vector<std::pair<std::string, double>>& hypotheses) {
  const Cell& cell = point.cell();
  const Quantity& quantity = cell.quantities[q];
  const bool bounded = quantity.kind == Quantity::Kind::kTest;
  Null null{bounded ? 0 : kMissing};
  for (const auto& [name, value] : hypotheses) {
    if (name != quantity.name || bounded) continue;
    if (has_intervals(*point.results, q)) null.value = value;
    if (!std::isnan(cell.truth[q])) {
      null.holds = is_at(cell.truth[q], value, point.truth_error(name));
      return null;
    }
  }
  for (const auto& [name, value] : hypotheses) {
    // A name that is both speaks only of its quantity.
    if (!cell.constants.contains(name) || point.quantity(name) < cell.quantities.size()) continue;
    null.holds = null.holds.value_or(true) && is_at(cell.constants.at(name), value);
  }
  return null;
}

/// Of the points at which the null holds, the one with the fewest other constants. Or null.
const Point* like_at_null(const Series& series, const Point& point, std::size_t q) {
  const Cell& cell = point.cell();
  const Point* like = nullptr;
  std::ptrdiff_t most = -1;
  bool swept = false;
  for (const Point& other : series.points) {
    if (other.cell().n != cell.n || other.cell().options != cell.options ||
        other.quantity(cell.quantities[q].name) != q) {
      continue;
    }
    swept = swept || other.nulls[q].holds == false;
    const auto shared = std::ranges::count_if(other.tuning.constants, [&](const auto& setting) {
      return has(point.tuning.constants, setting);
    });
    if (other.nulls[q].holds != true || shared <= most) continue;
    like = &other;
    most = shared;
  }
  return swept ? like : nullptr;
}

}  // namespace

void place_nulls(Series& series, const std::vector<std::pair<std::string, double>>& hypotheses) {
  for (Point& point : series.points) {
    for (std::size_t q = 0; q < point.cell().quantities.size(); ++q) {
      point.nulls.push_back(null_of(point, q, hypotheses));
    }
  }
  for (Point& point : series.points) {
    for (const std::size_t q : point.quantities) {
      const Point* like = point.nulls[q].holds ? like_at_null(series, point, q) : nullptr;
      if (like != nullptr) point.nulls[q].cell = like->results;
    }
  }
}

std::string nulls_text(std::span<const Series* const> series) {
  std::vector<std::string> nulls;
  for (const Series* one : series) {
    for (const Point& point : one->points) {
      for (const Figure& figure : point.figures) {
        const double value = point.null_value(figure);
        if (std::isnan(value)) continue;
        add_once(nulls, fmt::format("{} = {:g}", symbol(figure.parameter), value));
      }
    }
  }
  return nulls.empty() ? "" : "Nulls: " + joined(nulls, ", ") + ".";
}

}  // namespace bundlesim::reports
