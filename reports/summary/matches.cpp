#include "reports/summary/matches.hpp"

#include <map>

namespace bundlesim::reports {

void Tally::add(const Figure& figure) {
  if (const std::optional<bool> match = figure.matches()) add(Tally{*match ? 1 : 0, 1});
}

void Tally::add(const Tally& other) {
  matched += other.matched;
  compared += other.compared;
}

std::vector<TableMatch> table_matches(const Summary& summary) {
  std::vector<TableMatch> matches;
  for (const Series& series : summary.series) {
    std::map<std::pair<std::string, Settings>, std::size_t> positions;
    for (const Point& point : series.points) {
      const Settings tuning = point.tuning.all();
      for (const Figure& figure : point.figures) {
        if (!figure.matches().has_value()) continue;
        const auto [position, fresh] =
            positions.try_emplace({figure.table->name, tuning}, matches.size());
        if (fresh)
          matches.push_back({figure.table, series.run, series.label, tuning, {}, point.paper});
        matches[position->second].tally.add(figure);
      }
    }
  }
  return matches;
}

}  // namespace bundlesim::reports
