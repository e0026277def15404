#include <fmt/format.h>

#include <map>
#include <set>

#include "reports/layout/notes.hpp"
#include "reports/plots/factor_plot.hpp"
#include "reports/plots/grid.hpp"
#include "reports/summary/nulls.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Of the constants that the study sweeps, the one that takes the null from true to false, and
/// else the one with the most values. "" if there is none.
std::string swept_constant(const Data& data) {
  std::map<std::string, std::set<Value>> all;
  std::map<std::string, std::set<Value>> at_null;
  for (const Datum& datum : data) {
    for (const auto& [name, value] : datum.point->tuning.constants) {
      all[name].insert(value);
      if (datum.point->null(datum.figure->parameter).holds == true) at_null[name].insert(value);
    }
  }
  std::erase_if(all, [](const auto& constant) { return constant.second.size() < 2; });
  const auto found = std::ranges::max_element(all, {}, [&](const auto& constant) {
    return constant.second.size() - at_null[constant.first].size();
  });
  return found == all.end() ? "" : found->first;
}

void add_power_plot(std::vector<Plot>& plots, const Summary& summary,
                    std::span<const Series* const> rivals, const Statistic& statistic) {
  Data data;
  for (const Series* series : rivals) {
    for (const Point& point : series->points) {
      for (const Figure& figure : point.figures) {
        if (figure.statistic == &statistic) data.push_back({series, &point, &figure});
      }
    }
  }
  const std::string constant = swept_constant(data);
  if (constant.empty()) return;
  Plot& plot = plots.emplace_back(
      factor_plot(summary, data, {long_name({FactorKind::kConstant, constant})}, {"estimator"}));
  plot.design = rivals.front()->design;
  std::vector<std::string> subject{plot.design};
  for (const Factor& factor : factors_besides(summary, data, {}).fixed) {
    if (factor.id.kind == FactorKind::kSize || factor.id.kind == FactorKind::kParameter) {
      subject.push_back(factor.levels[0].phrase);
    }
  }
  plot.title = joined(subject, ", ") + ": " + plot.title;
  plot.id = fmt::format("power {} {}", statistic.name, plot.design);
  plot.caption = joined({plot.caption, fmt::format("{}: {}.", statistic.name, statistic.meaning),
                         nulls_text(rivals), joined(caveats_of(data), " ")},
                        " ");
  limit_facets(plot);
}

}  // namespace

std::vector<Plot> power_plots(const Summary& summary) {
  std::vector<Plot> plots;
  for (const std::string& design : summary.designs()) {
    std::vector<const Series*> rivals;
    std::vector<const Statistic*> statistics;
    for (const Series& series : summary.series) {
      if (series.design != design) continue;
      for (const Point& point : series.points) {
        for (const Figure& figure : point.figures) {
          if (figure.statistic->topic != Topic::kRejections) continue;
          add_once(rivals, &series);
          add_once(statistics, figure.statistic);
        }
      }
    }
    for (const Statistic* statistic : statistics) {
      for (std::size_t first = 0; first < rivals.size(); first += kMostLooks) {
        const std::size_t count = std::min(kMostLooks, rivals.size() - first);
        add_power_plot(plots, summary, std::span(rivals).subspan(first, count), *statistic);
      }
    }
  }
  return plots;
}

}  // namespace bundlesim::reports
