#include "bench/optima.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "bench/measure.hpp"
#include "readers/cells.hpp"
#include "readers/table.hpp"

namespace bundlesim::bench {
namespace {

/// A report in CSV, with its rows by the values of some columns.
class KeyedReport {
 public:
  KeyedReport(const std::string& file, const std::string& format, const std::string& last_key)
      : table_(parse_table(
            run_program({BUNDLESIM_PROGRAM, "report", file, "--format", format}).output, file)) {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      rows[{text(row, "method"), place(row), text(row, "parameter"), text(row, last_key)}] = row;
    }
  }

  std::string text(std::size_t row, const std::string& column) const {
    return std::string(table_.at(column)[row]);
  }
  double number(std::size_t row, const std::string& column) const {
    return parse_number(table_.at(column)[row], DecimalMark::kPoint).value_or(NAN);
  }
  std::string place(std::size_t row) const {
    const std::string tuning = text(row, "tuning");
    return fmt::format("{}, N = {}{}{}", text(row, "design"), text(row, "n"),
                       tuning.empty() ? "" : ", ", tuning);
  }

  std::map<std::vector<std::string>, std::size_t> rows{};

 private:
  DataTable table_;
};

/// Today's figures against the earlier ones, for one estimator.
struct Comparison {
  /// For each fit, by how much today's criterion is the better, or 0 for a difference of rounding.
  std::map<std::string, double> gains{};
  std::vector<double> length_ratios{};
  int rmses = 0;
  int rmses_higher = 0;
  /// The greatest rise of an RMSE, in its MCSEs.
  double worst_rise = -HUGE_VAL;
  std::string worst{};
};

using Comparisons = std::map<std::string, Comparison>;

void compare_fits(const KeyedReport& before, const KeyedReport& now, Comparisons& comparisons) {
  for (const auto& [key, row] : now.rows) {
    const auto old = before.rows.find(key);
    if (old == before.rows.end()) continue;
    Comparison& comparison = comparisons[key[0]];
    const double criterion = before.number(old->second, "criterion");
    const double gain = (now.number(row, "criterion") - criterion) * (key[0] == "lad" ? -1 : 1);
    if (std::isfinite(gain)) {
      comparison.gains[key[1] + ", " + key[3]] =
          std::abs(gain) > 1e-10 * std::abs(criterion) ? gain : 0;
    }
    const double ratio =
        (now.number(row, "upper") - now.number(row, "lower")) /
        (before.number(old->second, "upper") - before.number(old->second, "lower"));
    if (std::isfinite(ratio)) comparison.length_ratios.push_back(ratio);
  }
}

void compare_rmses(const KeyedReport& before, const KeyedReport& now, Comparisons& comparisons) {
  for (const auto& [key, row] : now.rows) {
    const auto old = before.rows.find(key);
    if (key[3] != "RMSE" || old == before.rows.end()) continue;
    Comparison& comparison = comparisons[key[0]];
    const double was = before.number(old->second, "value");
    const double is = now.number(row, "value");
    const double mcse = before.number(old->second, "mcse");
    const double rise = (is - was) / mcse;
    if (std::isnan(rise)) continue;
    ++comparison.rmses;
    comparison.rmses_higher += rise > 1 ? 1 : 0;
    if (rise <= comparison.worst_rise) continue;
    comparison.worst_rise = rise;
    comparison.worst =
        fmt::format("{:.3f} against {:.3f}, MCSE {:.3f} ({}; {})", is, was, mcse, key[2], key[1]);
  }
}

void print_comparison(const std::string& method, const Comparison& comparison) {
  std::vector<double> gains;
  gains.reserve(comparison.gains.size());
  for (const auto& fit : comparison.gains) gains.push_back(fit.second);
  if (!gains.empty()) {
    fmt::print(
        "    {} criterion: better by {:.3g} in the median; better in {}, equal in {}, worse in "
        "{}\n",
        method, median_of(gains), std::ranges::count_if(gains, [](double x) { return x > 0; }),
        std::ranges::count(gains, 0.0),
        std::ranges::count_if(gains, [](double x) { return x < 0; }));
  }
  if (comparison.rmses > 0) {
    fmt::print("    {} RMSE: higher beyond its MCSE in {} of {}; at worst {}\n", method,
               comparison.rmses_higher, comparison.rmses, comparison.worst);
  }
  if (!comparison.length_ratios.empty()) {
    fmt::print("    {} intervals: {:.3f} times as long in the median\n", method,
               median_of(comparison.length_ratios));
  }
}

}  // namespace

void print_optima(const std::string& earlier_file, const std::string& todays_file) {
  Comparisons comparisons;
  const KeyedReport before(earlier_file, "replications", "replication");
  const KeyedReport now(todays_file, "replications", "replication");
  compare_fits(before, now, comparisons);
  compare_rmses({earlier_file, "csv", "statistic"}, {todays_file, "csv", "statistic"}, comparisons);
  for (const auto& [method, comparison] : comparisons) print_comparison(method, comparison);
  const auto failures = [](const KeyedReport& fits) {
    return std::ranges::count_if(
        fits.rows, [&](const auto& entry) { return !fits.text(entry.second, "failure").empty(); });
  };
  if (failures(now) + failures(before) > 0) {
    fmt::print("    failed estimates: {} against {}\n", failures(now), failures(before));
  }
  const auto alone = std::ranges::count_if(
      now.rows, [&](const auto& entry) { return !before.rows.contains(entry.first); });
  if (alone > 0)
    fmt::print("    {} of {} estimates have no earlier counterpart\n", alone, now.rows.size());
  std::fflush(stdout);
}

}  // namespace bundlesim::bench
