#include "reports/summary/setbacks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "reports/paper/notes.hpp"
#include "reports/summary/selection.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

using Points = std::span<const Point* const>;

/// Calls `visit` with each estimate of a parameter, in the fits that succeeded.
void for_each_estimate(const Point& point, const std::string& parameter, const auto& visit) {
  const std::size_t q = point.quantity(parameter);
  for (std::size_t row = 0; row < point.results->size(); ++row) {
    if (point.results->status[row] == 0) visit(point.results->estimate(row, q));
  }
}

void add_failures(std::vector<std::string>& clauses, Points points) {
  std::vector<std::pair<const Point*, std::int64_t>> failing;
  for (const Point* point : points) {
    if (point->often_fails()) failing.emplace_back(point, point->failed);
  }
  if (failing.empty()) return;
  clauses.push_back(fmt::format(
      "over {:g}% of the fits failed at {}, so any figures there describe only the rest",
      100 * kMostLost, places_text(failing)));
}

/// Counts the successful fits that lack what a figure needs, and those with an infinite interval.
/// Parameters with the same counts share a clause.
void add_shortfalls(std::vector<std::string>& clauses, Points points) {
  using Share = std::pair<std::int64_t, std::int64_t>;
  std::map<std::pair<std::string, std::string>, Share> totals;
  for (const Point* point : points) {
    std::map<std::pair<std::string, std::string>, std::int64_t> own;
    for (const Figure& figure : point->figures) {
      const Statistic& statistic = *figure.statistic;
      const bool of_fit = statistic.name == "TIME";
      std::int64_t& missing =
          own[{"no " + std::string(statistic.needs), of_fit ? "" : figure.parameter}];
      missing = std::max(missing, point->missing(figure));
      if (statistic.topic != Topic::kIntervals) continue;
      std::int64_t& infinite = own[{"an infinite interval", figure.parameter}] = 0;
      for_each_estimate(*point, figure.parameter, [&](const Estimate& e) {
        infinite += std::isinf(e.upper - e.lower) ? 1 : 0;
      });
    }
    for (const auto& [what, count] : own) {
      totals[what].first += count;
      totals[what].second += point->fits() - point->failed;
    }
  }
  std::map<std::pair<std::string, Share>, std::vector<std::string>> parameters;
  for (const auto& [what, share] : totals) {
    if (share.first > 0) parameters[{what.first, share}].push_back(symbol(what.second));
  }
  for (const auto& [key, names] : parameters) {
    const auto& [what, share] = key;
    clauses.push_back(fmt::format(
        "{} of {} gave {}, {}", grouped(share.first), counted(share.second, "successful fit"),
        joined({what, joined(names, ", ")}, " for "),
        what.starts_with("no ") ? "so the figures that need one describe only the rest"
                                : "which counts like any other"));
  }
}

/// Whether each interval is the estimate ± z standard errors, to the digits of 1.96.
bool has_normal_intervals(const Point& point, const std::string& parameter) {
  constexpr double kRounding = 1e-3;
  const double z = normal_half_width(nominal_level(point.cell()));
  bool normal = true;
  for_each_estimate(point, parameter, [&](const Estimate& e) {
    const double half = z * e.standard_error;
    const double gap =
        std::max(std::abs(e.value - half - e.lower), std::abs(e.value + half - e.upper));
    if (gap > kRounding * half) normal = false;
  });
  return normal;
}

void add_other_levels(std::vector<std::string>& clauses, const Summary& summary, Points points) {
  for (const Point* point : points) {
    bool intervals = false;
    bool others = false;
    for (const Figure& figure : point->figures) {
      const Statistic& statistic = *figure.statistic;
      intervals = intervals || statistic.topic == Topic::kIntervals;
      if (std::isnan(statistic.level)) continue;
      others = true;
      const bool by_p_value =
          statistic.topic == Topic::kRejections && std::isnan(point->null_value(figure));
      if (by_p_value || has_normal_intervals(*point, figure.parameter)) continue;
      const std::string kind = interval_kind(point->cell());
      add_once(clauses,
               fmt::format("the figures at other levels are those of normal intervals from "
                           "the standard errors, which are not this estimator's own kind{}",
                           kind.empty() ? "" : " (" + kind + ")"));
    }
    if (intervals && !others && !summary.options.levels.empty()) {
      add_once(clauses, "without standard errors there are no figures at other levels");
    }
  }
}

void add_unheeded_nulls(std::vector<std::string>& clauses, const Summary& summary, Points points) {
  for (const auto& [name, value] : read_equations(summary.options.nulls, "--null", "")) {
    for (const Point* point : points) {
      if (point->find(name, "REJECT") == nullptr || !std::isnan(point->null(name).value)) continue;
      add_once(clauses,
               fmt::format("{} has no interval or standard error, so REJECT counts its own "
                           "p-values, whether or not they test the value {:g}",
                           symbol(name), value));
    }
  }
}

void add_rough_truths(std::vector<std::string>& clauses, Points points) {
  // Below this share of an MCSE, it would raise that MCSE by under 12%.
  constexpr double kNegligible = 0.5;
  for (const Point* point : points) {
    for (const Figure& figure : point->figures) {
      if (figure.statistic->name == "MBIAS" &&
          point->truth_error(figure.parameter) > kNegligible * figure.measure.mcse) {
        add_once(clauses,
                 fmt::format("the MCSEs leave out the error of the simulated true value of "
                             "{}, which is over half the MCSE of MBIAS",
                             symbol(figure.parameter)));
      }
    }
  }
}

}  // namespace

std::vector<std::string> setbacks_of(const Summary& summary, Points points) {
  std::vector<std::string> clauses;
  add_failures(clauses, points);
  add_shortfalls(clauses, points);
  add_other_levels(clauses, summary, points);
  add_unheeded_nulls(clauses, summary, points);
  add_rough_truths(clauses, points);
  return clauses;
}

std::string places_text(const std::vector<std::pair<const Point*, std::int64_t>>& counts) {
  std::vector<std::string> places;
  places.reserve(counts.size());
  for (const auto& [point, count] : counts) {
    places.push_back(
        fmt::format("{} ({} of {})", point->place(), grouped(count), grouped(point->fits())));
  }
  return first_few(std::move(places));
}

std::string first_few(std::vector<std::string> items) {
  constexpr std::size_t kFew = 4;
  if (items.size() > kFew) {
    items[kFew - 1] = fmt::format("and {} more", items.size() - kFew + 1);
    items.resize(kFew);
  }
  return joined(items, "; ");
}

}  // namespace bundlesim::reports
