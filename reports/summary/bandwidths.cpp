#include "reports/summary/bandwidths.hpp"

#include <cmath>
#include <map>
#include <set>

#include "reports/summary/paired.hpp"
#include "reports/summary/rates.hpp"
#include "reports/summary/repeats.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr std::size_t kFewestOnAxis = 3;

/// NaN unless it is a number above zero.
double positive_option(const Point& point, const std::string& name) {
  const auto option = point.cell().options.find(name);
  const double* number =
      option == point.cell().options.end() ? nullptr : std::get_if<double>(&option->second);
  return number != nullptr && *number > 0 ? *number : kMissing;
}

/// NaN for a point that chooses, or that no verdict may rest on.
double fixed_rmse(const Point& point, const std::string& parameter) {
  const Figure* figure = point.find(parameter, "RMSE");
  const bool sound = figure != nullptr && !point.rests_on_few(*figure) &&
                     figure->measure.count > 1 && std::isnormal(figure->measure.value);
  return sound && chosen_options(point).empty() ? figure->measure.value : kMissing;
}

const Point* best_fixed(const std::vector<const Point*>& points, const std::string& parameter) {
  return *std::ranges::min_element(
      points, {}, [&](const Point* point) { return fixed_rmse(*point, parameter); });
}

/// The options on the grid that are bandwidths' constants.
std::vector<std::string> bandwidth_axes(const Series& series) {
  const bool named = std::ranges::any_of(
      series.points, [](const Point& point) { return !point.cell().bandwidth_rates.empty(); });
  std::vector<std::string> axes;
  for (const Point& point : series.points) {
    for (const auto& [name, value] : point.tuning.options) {
      if (named ? point.cell().bandwidth_rates.contains(name) : positive_option(point, name) > 0)
        add_once(axes, name);
    }
  }
  std::erase(axes, level_axis(series));
  return axes;
}

Settings without(Settings settings, const std::vector<std::string>& names) {
  std::erase_if(settings, [&](const auto& setting) { return has(names, setting.first); });
  return settings;
}

/// In an estimator of steps, an early bandwidth moves the later steps' parameters too. A parameter
/// is left to the axes that move the fewest others.
std::vector<std::string> own_axes(const Series& series, const Repeats& repeats,
                                  std::vector<std::string> axes, const std::string& parameter) {
  const std::vector<std::string> parameters = parameters_with(series, "RMSE");
  const auto reach = [&](const std::string& axis) {
    return std::ranges::count_if(
        parameters, [&](const std::string& name) { return repeats.moves(axis, name); });
  };
  std::erase_if(axes, [&](const std::string& axis) {
    std::set<double> values;
    for (const Point& point : series.points) {
      if (const double value = positive_option(point, axis); value > 0) values.insert(value);
    }
    return values.size() < kFewestOnAxis || !repeats.moves(axis, parameter);
  });
  if (axes.empty()) return axes;
  const auto least = reach(std::ranges::min(axes, {}, reach));
  std::erase_if(axes, [&](const std::string& axis) { return reach(axis) > least; });
  return axes;
}

/// Along the axis through the best of these points, which saw the same samples.
void add_profile(BandwidthSweep& sweep, const std::vector<const Point*>& points) {
  const Settings through =
      without(best_fixed(points, sweep.parameter)->tuning.options, {sweep.axis});
  std::map<double, const Point*> line;
  for (const Point* point : points) {
    if (without(point->tuning.options, {sweep.axis}) == through)
      line[positive_option(*point, sweep.axis)] = point;
  }
  if (line.size() < kFewestOnAxis) return;
  BandwidthProfile& profile = sweep.profiles.emplace_back();
  for (const auto& [value, point] : line) {
    profile.values.push_back(value);
    profile.points.push_back(point);
  }
  locate_best(profile, sweep.parameter);
}

void fit_exponent(BandwidthSweep& sweep) {
  const auto& rates = sweep.profiles.front().points.front()->cell().bandwidth_rates;
  if (rates.contains(sweep.axis)) sweep.own_exponent = -rates.at(sweep.axis);
  std::vector<Observation> observed;
  std::int64_t least = INT64_MAX;
  for (const BandwidthProfile& profile : sweep.profiles) {
    // An end of the grid would cut off both the best value and its error.
    const Stretch& interval = profile.interval;
    if (profile.at_end(profile.best) || profile.at_end(interval.low) ||
        profile.at_end(interval.high))
      continue;
    observed.push_back(
        {std::log(static_cast<double>(profile.n())), std::log(profile.best), profile.log_error});
    least = std::min(least, profile.points.front()->fits());
  }
  if (observed.size() < 2) return;
  const FittedLine line(observed);
  sweep.exponent = {line.slope + (std::isnan(sweep.own_exponent) ? 0 : sweep.own_exponent),
                    line.slope_error, least};
}

void add_sweeps(std::vector<BandwidthSweep>& sweeps, const Series& series) {
  const std::vector<std::string> axes = bandwidth_axes(series);
  if (axes.empty()) return;
  const Repeats repeats(series, Topic::kEstimates);
  for (const std::string& parameter : parameters_with(series, "RMSE")) {
    for (const std::string& axis : own_axes(series, repeats, axes, parameter)) {
      std::vector<Settings> order;
      std::map<std::size_t, std::map<std::int64_t, std::vector<const Point*>>> groups;
      for (const Point& point : series.points) {
        if (std::isnan(fixed_rmse(point, parameter) + positive_option(point, axis))) continue;
        Settings held = without(point.tuning.options, axes);
        std::erase_if(
            held, [&](const auto& setting) { return !repeats.moves(setting.first, parameter); });
        held.insert(held.begin(), point.tuning.constants.begin(), point.tuning.constants.end());
        groups[add_once(order, held)][point.cell().n].push_back(&point);
      }
      for (const auto& [position, by_size] : groups) {
        if (by_size.size() < 2) continue;
        BandwidthSweep sweep{&series, axis, parameter, order[position]};
        for (const auto& size : by_size) add_profile(sweep, size.second);
        if (sweep.profiles.size() < 2) continue;
        fit_exponent(sweep);
        sweeps.push_back(std::move(sweep));
      }
    }
  }
}

/// Sets the verdict's fixed point. Of the same estimator's grids on these samples, it takes the one
/// whose other options are most like those of the point that chooses.
void find_fixed(ChoiceVerdict& verdict, const Summary& summary) {
  const Cell& own = verdict.point->cell();
  std::ptrdiff_t most = -1;
  for (const Series& series : summary.series) {
    if (series.run != verdict.series->run || series.design != own.design ||
        series.estimator != own.estimator)
      continue;
    const std::vector<std::string> axes = bandwidth_axes(series);
    std::map<Settings, std::vector<const Point*>> grids;
    for (const Point& point : series.points) {
      if (point.cell().n == own.n && point.cell().constants == own.constants &&
          fixed_rmse(point, verdict.parameter) > 0) {
        grids[without(point.tuning.options, axes)].push_back(&point);
      }
    }
    for (const auto& [others, points] : grids) {
      const Settings options(points.front()->cell().options.begin(),
                             points.front()->cell().options.end());
      const auto alike =
          std::ranges::count_if(without(options, axes),
                                [&](const auto& option) {
                                  return own.options.contains(option.first) &&
                                         own.options.at(option.first) == option.second;
                                }) +
          std::ssize(axes);
      if (points.size() < 2 || alike <= most) continue;
      most = alike;
      verdict.fixed_series = &series;
      verdict.fixed = best_fixed(points, verdict.parameter);
    }
  }
}

}  // namespace

std::vector<BandwidthSweep> bandwidth_sweeps(const Summary& summary) {
  std::vector<BandwidthSweep> sweeps;
  for (const Series& series : summary.series) add_sweeps(sweeps, series);
  return sweeps;
}

std::vector<std::string> chosen_options(const Point& point) {
  std::vector<std::string> names;
  for (const Quantity& quantity : point.cell().quantities) {
    const auto option = point.cell().options.find(quantity.name);
    if (quantity.kind == Quantity::Kind::kValue && option != point.cell().options.end() &&
        std::holds_alternative<std::string>(option->second)) {
      names.push_back(quantity.name);
    }
  }
  return names;
}

std::vector<ChoiceVerdict> choice_verdicts(const Summary& summary) {
  std::vector<ChoiceVerdict> verdicts;
  const Statistic& rmse = statistic_named("RMSE");
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) {
      if (chosen_options(point).empty()) continue;
      for (const Figure& figure : point.figures) {
        if (figure.statistic != &rmse || figure.measure.count == 0) continue;
        ChoiceVerdict verdict{&series, &point, figure.parameter};
        find_fixed(verdict, summary);
        if (verdict.fixed == nullptr) continue;
        if (!point.rests_on_few(figure)) {
          verdict.ratio =
              paired_ratio(rmse.reduction, numbered_terms(point, figure.parameter, rmse),
                           numbered_terms(*verdict.fixed, figure.parameter, rmse));
        }
        verdicts.push_back(std::move(verdict));
      }
    }
  }
  return verdicts;
}

}  // namespace bundlesim::reports
