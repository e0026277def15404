#include "estimators/search/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bundlesim {

Box box_around(const Point& centre, const Point& radius, double factor) {
  Box box(centre.size());
  for (std::size_t k = 0; k < box.size(); ++k) {
    box[k] = {centre[k] - factor * radius[k], centre[k] + factor * radius[k]};
  }
  return box;
}

std::vector<OptionSpec> search_options() {
  return {
      number_option("lower", -10.0, -1e6, 1e6, "lower end of every coefficient's range"),
      number_option("upper", 10.0, -1e6, 1e6, "upper end of every coefficient's range"),
      integer_option("population", 10.0, 4, 1000,
                     "members of differential evolution for each coefficient"),
      integer_option("generations", 200.0, 1, 100000, "most generations of differential evolution"),
      integer_option("searches", std::string("auto"), 1, 10000,
                     "most runs of that search from new starts; auto is 1 in a study, and up to "
                     "100 in estimate")};
}

Search read_search(const Options& options, Search::Method method) {
  return {method,
          {options.number("lower"), options.number("upper")},
          options.integer("population"),
          options.integer("generations"),
          read_searches(options, false)};
}

int read_searches(const Options& options, bool thorough) {
  return static_cast<int>(options.number_or("searches", thorough ? Search::kWithinEffort : 1));
}

std::string range_refusal(const Range& range, const std::string& prefix) {
  if (range.lower < range.upper) return "";
  return fmt::format("{0}lower ({1}) must be below {0}upper ({2})", prefix, range.lower,
                     range.upper);
}

std::vector<double> curve_points(const Range& range, double estimate) {
  constexpr int kSteps = 80;
  const Range near{std::max(range.lower, estimate - range.width() / 16),
                   std::min(range.upper, estimate + range.width() / 16)};
  std::vector<double> points{estimate};
  for (const Range& part : {range, near}) {
    for (int i = 0; i < kSteps; ++i) {
      points.push_back(std::lerp(part.lower, part.upper, (i + 0.5) / kSteps));
    }
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

}  // namespace bundlesim
