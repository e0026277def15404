#include "reports/summary/contests.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "model/scoring.hpp"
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
  const double level = main_level(series);
  std::vector<std::pair<std::int64_t, Settings>> samples;
  std::vector<Contestant> contestants;
  for (const Point& point : series.points) {
    const std::size_t position = add_once(samples, {point.cell().n, point.tuning.constants});
    if (position == contestants.size()) contestants.push_back({&series, &point});
    const Point*& fittest = contestants[position].point;
    if (unfitness(point, level) < unfitness(*fittest, level)) fittest = &point;
  }
  // The last ranking on some samples is the pooled one.
  for (const Ranking& ranking : rankings) {
    const Point& best = ranking.best();
    contestants[add_once(samples, {best.cell().n, best.tuning.constants})] = {&series, &best, true};
  }
  return contestants;
}

/// Of those that seldom fail. NaN unless at least two contestants estimate the parameter.
double least_rmse(const Meeting& meeting, const std::string& parameter) {
  int rivals = 0;
  double least = kMissing;
  for (const Contestant& contestant : meeting.contestants) {
    const Figure* figure = contestant.point->find(parameter, "RMSE");
    if (figure == nullptr || !(figure->measure.value > 0)) continue;
    ++rivals;
    if (!contestant.point->rests_on_few(*figure)) least = std::fmin(least, figure->measure.value);
  }
  return rivals < 2 ? kMissing : least;
}

void enter_figures(Record& record, std::vector<double>& ratios, const Meeting& meeting,
                   const Point& point) {
  add_once(record.designs, meeting.design);
  record.fits += point.fits();
  record.failed += point.failed;
  const std::string samples =
      joined({meeting.design, settings_text(meeting.constants), sample_size(meeting.n)}, ", ");
  if (point.often_fails()) {
    record.unranked.push_back(
        fmt::format("{} ({} of {})", samples, grouped(point.failed), grouped(point.fits())));
  }
  for (const Figure& figure : point.figures) {
    if (figure.measure.count == 0) continue;
    const std::string where = samples + ", " + symbol(figure.parameter);
    const bool sound = !point.rests_on_few(figure);
    // The coverage of a few survivors can count against an estimator, but not for it.
    const double level = nominal_level(point.cell());
    const double excess = figure.measure.value - level;
    const Extreme& worst = record.worst_coverage;
    if (figure.statistic->name == "COVERAGE" && (sound || excess < 0) &&
        !(excess >= worst.measure.value - worst.level)) {
      record.worst_coverage = {figure.measure, where, level};
    }
    if (figure.statistic->name != "RMSE" || !sound) continue;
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
