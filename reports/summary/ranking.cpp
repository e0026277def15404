#include "reports/summary/ranking.hpp"

#include <cmath>
#include <map>
#include <set>

#include "reports/paper/notes.hpp"
#include "reports/summary/paired.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The mean over the parameters, all of which the point has, of each replication's terms.
NumberedTerms pooled_terms(const Point& point, const std::vector<std::string>& parameters,
                           const Statistic& statistic) {
  NumberedTerms pooled{point.results->replication, std::vector<double>(point.results->size())};
  for (const std::string& parameter : parameters) {
    const std::vector<double> terms = numbered_terms(point, parameter, statistic).terms;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      pooled.terms[i] += terms[i] / static_cast<double>(parameters.size());
    }
  }
  return pooled;
}

void add_ranking(std::vector<Ranking>& rankings, const std::vector<const Point*>& points,
                 const std::vector<std::string>& parameters, const Statistic& statistic) {
  Ranking ranking{parameters.size() == 1 ? parameters[0] : kPooled, &statistic, {}};
  const auto terms = [&](const Point& point) { return pooled_terms(point, parameters, statistic); };
  for (const Point* point : points) {
    const auto reported = [&](const std::string& name) {
      return point->find(name, statistic.name) != nullptr;
    };
    if (!std::ranges::all_of(parameters, reported)) continue;
    const Measure own = reduce(statistic.reduction, terms(*point).terms);
    if (!std::isnan(own.value)) ranking.standings.push_back({point, own, {}});
  }
  if (ranking.standings.empty()) return;
  std::ranges::stable_sort(ranking.standings, {}, [&](const Standing& standing) {
    const double aim = statistic.name == "COVERAGE" ? nominal_level(standing.point->cell()) : 0;
    return std::abs(standing.own.value - aim);
  });
  const NumberedTerms best = terms(ranking.best());
  for (Standing& standing : ranking.standings) {
    standing.gap = paired_difference(statistic.reduction, terms(*standing.point), best);
  }
  if (!std::ranges::all_of(ranking.standings, &Standing::ties)) {
    rankings.push_back(std::move(ranking));
  }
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
  if (statistic.name != "RMSE" && statistic.name != "COVERAGE") return {};
  std::map<std::pair<std::int64_t, Settings>, std::vector<const Point*>> by_samples;
  for (const Point& point : series.points) {
    by_samples[{point.cell().n, point.tuning.constants}].push_back(&point);
  }
  const std::vector<std::string> parameters = parameters_with(series, statistic.name);
  std::vector<Ranking> rankings;
  for (const auto& [samples, points] : by_samples) {
    if (points.size() < 2) continue;
    for (const std::string& parameter : parameters) {
      add_ranking(rankings, points, {parameter}, statistic);
    }
    if (parameters.size() > 1 && statistic.name == "RMSE") {
      add_ranking(rankings, points, parameters, statistic);
    }
  }
  return rankings;
}

const Ranking* leading(const std::vector<Ranking>& rankings) {
  return rankings.empty() ? nullptr : &rankings.back();
}

}  // namespace bundlesim::reports
