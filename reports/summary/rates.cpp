#include "reports/summary/rates.hpp"

#include <algorithm>
#include <cmath>

#include "reports/summary/ranking.hpp"

namespace bundlesim::reports {

std::vector<const Point*> featured_points(const Series& series) {
  std::vector<const Point*> points;
  for (const Point& point : series.points) {
    if (point.failed < std::ssize(point.results->status)) points.push_back(&point);
  }
  if (points.empty()) return points;
  std::ranges::stable_sort(points, {}, [](const Point* point) { return point->cell().n; });
  const std::vector<Ranking> rankings = rankings_of(series, statistic_named("RMSE"));
  const Ranking* ranking = leading(rankings);
  const double level = main_level(series);
  const Point* fittest =
      *std::ranges::min_element(points.rbegin(), points.rend(), {},
                                [&](const Point* point) { return unfitness(*point, level); });
  const Settings chosen = (ranking != nullptr ? ranking->best() : *fittest).tuning.all();
  std::erase_if(points, [&](const Point* point) { return point->tuning.all() != chosen; });
  return points;
}

FittedLine::FittedLine(std::span<const Observation> observations) {
  double total = 0;
  for (const Observation& one : observations) {
    total += one.weight;
    mean_x += one.weight * one.x;
  }
  mean_x /= total;
  double spread = 0;
  for (const auto& [x, y, error, weight] : observations) {
    spread += weight * (x - mean_x) * (x - mean_x);
    mean_y += weight * y / total;
    slope += weight * (x - mean_x) * y;
    mean_error += std::pow(weight * error, 2);
    slope_error += std::pow(weight * (x - mean_x) * error, 2);
  }
  slope /= spread;
  mean_error = std::sqrt(mean_error) / total;
  slope_error = std::sqrt(slope_error) / spread;
}

Rate convergence_rate(const std::vector<const Point*>& points, const std::string& parameter) {
  std::vector<Observation> observed;
  std::int64_t least = INT64_MAX;
  for (const Point* point : points) {
    const Figure* figure = point->find(parameter, "RMSE");
    if (figure == nullptr || !(figure->measure.value > 0) || point->rests_on_few(*figure)) continue;
    const Measure& rmse = figure->measure;
    observed.push_back({std::log(static_cast<double>(point->cell().n)), std::log(rmse.value),
                        rmse.mcse / rmse.value});
    least = std::min(least, rmse.count);
  }
  if (observed.size() < 2) return {};
  const FittedLine line(observed);
  return {{line.slope, line.slope_error, least}, line.at(0)};
}

}  // namespace bundlesim::reports
