#include "reports/summary/ranking.hpp"

#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "reports/paper/notes.hpp"
#include "reports/summary/paired.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The points that may be set against one another: by n, the design's constants and the level.
using Fields = std::map<std::tuple<std::int64_t, Settings, double>, std::vector<const Point*>>;

/// A statistic that no level changes has only the points at the main level.
Fields fields_of(const Series& series, const Statistic& statistic) {
  const bool each_level = statistic.topic != Topic::kEstimates && std::isnan(statistic.level);
  const double main = main_level(series);
  Fields fields;
  for (const Point& point : series.points) {
    const double level = nominal_level(point.cell());
    if (!each_level && level != main) continue;
    fields[{point.cell().n, point.tuning.constants, level}].push_back(&point);
  }
  std::erase_if(fields, [](const auto& field) { return field.second.size() < 2; });
  return fields;
}

void add_ranking(std::vector<Ranking>& rankings, const std::vector<const Point*>& points,
                 const std::vector<std::string>& parameters, const Statistic& statistic) {
  Ranking ranking{parameters.size() == 1 ? parameters[0] : kPooled, &statistic, {}};
  std::vector<Standing>& standings = ranking.standings;
  double aim = kMissing;
  for (const Point* point : points) {
    const auto sound = [&](const std::string& name) {
      const Figure* figure = point->find(name, statistic.name);
      return figure != nullptr && !point->rests_on_few(*figure);
    };
    if (!std::ranges::all_of(parameters, sound)) continue;
    aim = aim_of(*point, *point->find(parameters[0], statistic.name));
    const Measure own =
        reduce(statistic.reduction, pooled_terms(*point, parameters, statistic).terms);
    if (!std::isnan(own.value) && !std::isnan(aim)) standings.push_back({point, own, {}});
  }
  const auto sort_by = [&](const auto& figure_of) {
    std::ranges::stable_sort(standings, {}, [&](const Standing& standing) {
      const double distance = std::abs(figure_of(standing) - aim);
      return std::isnan(distance) ? HUGE_VAL : distance;
    });
    for (Standing& standing : standings) {
      standing.gap = gap_between(*standing.point, ranking.best(), parameters, statistic);
    }
  };
  sort_by([](const Standing& standing) { return standing.own.value; });
  if (standings.empty() || std::isinf(standings.front().own.value)) return;
  // The leader may owe its place to a few hard samples that it failed. The gaps owe them nothing.
  const auto unshared = [](const Standing& one) { return one.gap.count < one.own.count; };
  if (std::ranges::any_of(standings, unshared)) {
    const double lead = standings.front().own.value;
    sort_by([&](const Standing& standing) { return lead + standing.gap.value; });
  }
  if (!std::ranges::all_of(standings, &Standing::ties)) rankings.push_back(std::move(ranking));
}

}  // namespace

Settings Ranking::best_options() const {
  Settings options = best().tuning.options;
  for (std::size_t axis = 0; axis < options.size(); ++axis) {
    int neighbours = 0;
    int tied = 0;
    for (const Standing& standing : standings) {
      Settings moved = standing.point->tuning.options;
      if (moved.size() != options.size()) continue;
      moved[axis] = best().tuning.options[axis];
      if (moved != best().tuning.options) continue;
      ++neighbours;
      tied += standing.ties() ? 1 : 0;
    }
    if (neighbours > 1 && tied == neighbours) options[axis].second = std::string("any");
  }
  std::erase_if(options, [&](const auto& setting) { return setting.first == level_axis; });
  return options;
}

std::vector<std::string> Ranking::axes_at_edge() const {
  std::vector<std::string> axes;
  for (const auto& [axis, chosen] : best_options()) {
    std::set<Value> numbers;
    for (const Standing& standing : standings) {
      for (const auto& [name, value] : standing.point->tuning.options) {
        if (name == axis && std::holds_alternative<double>(value)) numbers.insert(value);
      }
    }
    if (numbers.size() > 2 && (chosen == *numbers.begin() || chosen == *numbers.rbegin())) {
      axes.push_back(axis);
    }
  }
  return axes;
}

const Standing& Ranking::runner_up() const {
  return *std::ranges::find_if_not(standings, &Standing::ties);
}

std::vector<Ranking> rankings_of(const Series& series, const Statistic& statistic) {
  // Other quantities have units of their own. They come first, so that coefficients lead.
  std::vector<std::string> parameters;
  std::vector<std::string> coefficients;
  for (const std::string& name : parameters_with(series, statistic.name)) {
    const Point& point = *std::ranges::find_if(
        series.points, [&](const Point& one) { return one.find(name, statistic.name) != nullptr; });
    const Quantity::Kind kind = point.cell().quantities[point.quantity(name)].kind;
    (kind == Quantity::Kind::kCoefficient ? coefficients : parameters).push_back(name);
  }
  parameters.insert(parameters.end(), coefficients.begin(), coefficients.end());
  std::vector<Ranking> rankings;
  for (const auto& field : fields_of(series, statistic)) {
    for (const std::string& parameter : parameters) {
      add_ranking(rankings, field.second, {parameter}, statistic);
    }
    if (coefficients.size() > 1 && statistic.name == "RMSE") {
      add_ranking(rankings, field.second, coefficients, statistic);
    }
  }
  const std::string axis = level_axis(series);
  for (Ranking& ranking : rankings) ranking.level_axis = axis;
  return rankings;
}

std::vector<const Statistic*> ranked_statistics(const Summary& summary) {
  const ReportOptions& options = summary.options;
  std::vector<const Statistic*> ranked{&statistic_named("RMSE"), &statistic_named("COVERAGE")};
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) {
      for (const Figure& figure : point.figures) {
        const bool asked =
            !options.statistics.empty() || figure.statistic->topic == Topic::kRejections;
        if (asked && figure.statistic->aim != Aim::kNone) add_once(ranked, figure.statistic);
      }
    }
  }
  return ranked;
}

std::vector<std::pair<const Point*, std::int64_t>> unranked_points(const Series& series,
                                                                   const Statistic& statistic) {
  std::vector<std::pair<const Point*, std::int64_t>> unranked;
  for (const auto& field : fields_of(series, statistic)) {
    for (const Point* point : field.second) {
      std::int64_t lost = 0;
      for (const Figure& figure : point->figures) {
        if (figure.statistic != &statistic || !point->rests_on_few(figure)) continue;
        lost = std::max(lost, point->failed + point->missing(figure));
      }
      if (lost > 0) unranked.emplace_back(point, lost);
    }
  }
  return unranked;
}

std::pair<bool, double> unfitness(const Point& point, double main_level) {
  return {nominal_level(point.cell()) != main_level,
          point.often_fails() ? static_cast<double>(point.failed) / point.fits() : 0};
}

const Ranking* leading(const std::vector<Ranking>& rankings) {
  return rankings.empty() ? nullptr : &rankings.back();
}

}  // namespace bundlesim::reports
