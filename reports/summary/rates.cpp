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
  const Settings chosen = (ranking != nullptr ? ranking->best() : *points.back()).tuning.all();
  std::erase_if(points, [&](const Point* point) { return point->tuning.all() != chosen; });
  return points;
}

Rate convergence_rate(const std::vector<const Point*>& points, const std::string& parameter) {
  std::vector<std::pair<double, Measure>> observed;
  double mean_x = 0;
  for (const Point* point : points) {
    const Figure* figure = point->find(parameter, "RMSE");
    if (figure == nullptr || !(figure->measure.value > 0)) continue;
    observed.emplace_back(std::log(static_cast<double>(point->cell().n)), figure->measure);
    mean_x += observed.back().first;
  }
  if (observed.size() < 2) return {};
  const auto count = static_cast<double>(observed.size());
  mean_x /= count;
  double spread = 0;
  double product = 0;
  double variance = 0;
  double mean_y = 0;
  std::int64_t least = observed.front().second.count;
  for (const auto& [x, rmse] : observed) {
    spread += (x - mean_x) * (x - mean_x);
    product += (x - mean_x) * std::log(rmse.value);
    variance += std::pow((x - mean_x) * rmse.mcse / rmse.value, 2);
    mean_y += std::log(rmse.value) / count;
    least = std::min(least, rmse.count);
  }
  const double slope = product / spread;
  return {{slope, std::sqrt(variance) / spread, least}, mean_y - slope * mean_x};
}

}  // namespace bundlesim::reports
