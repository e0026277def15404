#include "reports/summary/contests.hpp"

#include <cmath>
#include <map>

#include "numerics/quantiles.hpp"
#include "reports/summary/ranking.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr std::size_t kFewestContestedDesigns = 3;

bool same_process(const Summary& summary, const Contestant& a, const Contestant& b) {
  const auto definition = [&](const Contestant& one) {
    const auto& designs = summary.runs[one.series->run].results->designs;
    const auto found = designs.find(one.series->design);
    return found == designs.end() ? std::string_view() : std::string_view(found->second);
  };
  return a.series->design == b.series->design &&
         a.point->cell().constants == b.point->cell().constants && definition(a) == definition(b);
}

/// One for each n and setting of the constants.
std::vector<Contestant> contestants_of(const Series& series) {
  const std::vector<Ranking> rankings = rankings_of(series, statistic_named("RMSE"));
  std::vector<std::pair<std::int64_t, Settings>> samples;
  std::vector<Contestant> contestants;
  for (const Point& point : series.points) {
    if (add_once(samples, {point.cell().n, point.tuning.constants}) < contestants.size()) continue;
    Contestant& contestant = contestants.emplace_back(Contestant{&series, &point});
    // The last ranking on these samples is the pooled one.
    for (const Ranking& ranking : rankings) {
      const Point& best = ranking.best();
      if (best.cell().n == point.cell().n && best.tuning.constants == point.tuning.constants) {
        contestant = {&series, &best, true};
      }
    }
  }
  return contestants;
}

/// NaN unless at least two contestants have one.
double least_rmse(const Meeting& meeting, const std::string& parameter) {
  std::vector<double> all;
  for (const Contestant& contestant : meeting.contestants) {
    const Figure* figure = contestant.point->find(parameter, "RMSE");
    if (figure != nullptr && figure->measure.value > 0) all.push_back(figure->measure.value);
  }
  return all.size() < 2 ? kMissing : *std::ranges::min_element(all);
}

void enter_figures(Record& record, std::vector<double>& ratios, const Meeting& meeting,
                   const Point& point) {
  add_once(record.designs, meeting.design);
  record.fits += std::ssize(point.results->status);
  record.failed += point.failed;
  for (const Figure& figure : point.figures) {
    if (figure.measure.count == 0) continue;
    const std::string where = joined({meeting.design, settings_text(meeting.constants),
                                      sample_size(meeting.n), symbol(figure.parameter)},
                                     ", ");
    if (figure.statistic->name == "COVERAGE" &&
        !(figure.measure.value >= record.worst_coverage.measure.value)) {
      record.worst_coverage = {figure.measure, where};
    }
    if (figure.statistic->name != "RMSE") continue;
    const double ratio = figure.measure.value / least_rmse(meeting, figure.parameter);
    if (std::isnan(ratio)) continue;
    ratios.push_back(ratio);
    if (!(ratio <= record.worst_ratio.measure.value)) {
      record.worst_ratio = {{ratio, kMissing, figure.measure.count}, where};
    }
  }
}

}  // namespace

std::vector<Meeting> meetings_of(const Summary& summary) {
  std::vector<Meeting> meetings;
  for (const Series& series : summary.series) {
    for (const Contestant& contestant : contestants_of(series)) {
      const Point& point = *contestant.point;
      auto meeting = std::ranges::find_if(meetings, [&](const Meeting& one) {
        return one.n == point.cell().n && same_process(summary, one.contestants[0], contestant);
      });
      if (meeting == meetings.end()) {
        meeting = meetings.insert(meeting, {series.design, point.cell().n, point.tuning.constants});
      }
      meeting->contestants.push_back(contestant);
    }
  }
  return meetings;
}

std::vector<Record> records_of(const Summary& summary) {
  std::vector<std::string> contested;
  std::vector<std::pair<std::string, bool>> keys;
  std::vector<Record> records;
  std::map<std::size_t, std::vector<double>> ratios;
  for (const Meeting& meeting : meetings_of(summary)) {
    if (meeting.contestants.size() > 1) add_once(contested, meeting.design);
    for (const Contestant& one : meeting.contestants) {
      const std::pair key(summary.label(*one.series), one.point->cell().periods > 1);
      const std::size_t position = add_once(keys, key);
      if (position == records.size()) records.push_back({key.first, key.second});
      enter_figures(records[position], ratios[position], meeting, *one.point);
    }
  }
  if (contested.size() < kFewestContestedDesigns) return {};
  for (const auto& [position, own] : ratios) {
    if (!own.empty()) records[position].median_ratio = median_of(own);
  }
  std::ranges::stable_sort(records, {}, &Record::panel);
  return records;
}

}  // namespace bundlesim::reports
