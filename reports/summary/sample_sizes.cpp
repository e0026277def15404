// What N meets a goal? An error or a length falls as a power of N, and so does the reciprocal of a
// test's noncentrality, which its power reveals. So the logarithm of either is nearly a line in
// log N. The line is fitted by weighted least squares and solved for the goal, with Fieller's
// interval. While it fits worse than the MCSEs allow, the size farthest from the answer is dropped,
// and the interval is widened by as much as the last such step moved the answer.

#include "reports/summary/sample_sizes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "model/error.hpp"
#include "model/scoring.hpp"
#include "reports/summary/rates.hpp"
#include "reports/summary/selection.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr double kLargestAnswer = 1e9;

bool is_power(const Statistic& statistic) { return statistic.aim == Aim::kPower; }

/// The figure on the scale where it falls along a line. Not finite where it has no place there,
/// as for a power of 1 or one that is hardly above the size.
Observation straightened(const Statistic& statistic, const Cell& cell, const Measure& measure) {
  constexpr double kLeastError = 1e-9;
  const double p = measure.value;
  Observation one{std::log(static_cast<double>(cell.n)), std::log(p), measure.mcse / p};
  if (is_power(statistic)) {
    const double size = 1 - level_of(statistic, cell);
    if (!(p > 2 * size && p < 1)) return {one.x, kMissing, kMissing};
    const double z = normal_half_width(2 * p - 1);
    const double shift =
        z + normal_half_width(1 - (statistic.topic == Topic::kTests ? 2 : 1) * size);
    const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
    one = {one.x, -std::log(shift), measure.mcse / density / shift};
  }
  one.error = std::max(one.error, kLeastError);
  one.weight = 1 / (one.error * one.error);
  return one;
}

double crossing(const FittedLine& line, double goal) {
  return line.mean_x + (goal - line.mean_y) / line.slope;
}

/// By a chi-squared test, at about the 5% level.
bool fits_badly(const FittedLine& line, const std::vector<Observation>& observed) {
  double squares = 0;
  for (const Observation& one : observed)
    squares += one.weight * std::pow(one.y - line.at(one.x), 2);
  const auto freedom = static_cast<double>(observed.size()) - 2;
  return freedom > 0 && squares > freedom + 2 * std::sqrt(2 * freedom);
}

void solve_for_size(NeededSize& needed, std::vector<Observation> observed, double goal) {
  const auto [least, most] = std::ranges::minmax(observed, {}, &Observation::x);
  const bool testable = observed.size() > 2;
  FittedLine line(observed);
  double bend = 0;
  while (fits_badly(line, observed)) {
    const double before = crossing(line, goal);
    observed.erase(std::ranges::max_element(
        observed, {}, [&](const Observation& one) { return std::abs(one.x - before); }));
    line = FittedLine(observed);
    bend = std::abs(crossing(line, goal) - before);
  }
  const double z = normal_half_width(kUsualLevel);
  const double answer = crossing(line, goal);
  if (!(line.slope < -z * line.slope_error)) {
    needed.remark = "it does not clearly improve with N";
    return;
  }
  if (answer > std::log(kLargestAnswer)) {
    needed.remark = "it improves too slowly with N";
    return;
  }
  const double gap = goal - line.mean_y;
  const double firmness = line.slope * line.slope - std::pow(z * line.slope_error, 2);
  const double centre = line.mean_x + line.slope * gap / firmness;
  const double reach =
      z * std::hypot(line.mean_error * std::sqrt(firmness), line.slope_error * gap) / firmness +
      bend;
  needed.n = std::ceil(std::exp(answer));
  needed.lower = std::max(std::floor(std::exp(centre - reach)), 1.0);
  needed.upper =
      centre + reach > std::log(kLargestAnswer) ? HUGE_VAL : std::ceil(std::exp(centre + reach));
  const double nearest = std::round(std::exp(std::clamp(answer, least.x, most.x)));
  const bool beyond = answer < least.x || answer > most.x;
  needed.remark = joined({beyond ? "extrapolates beyond " + sample_size(std::llround(nearest)) : "",
                          testable ? "" : "two sizes cannot show a bend"},
                         "; ");
}

/// For the points of one tuning. Adds nothing unless they have the figure at two sizes.
void add_needed_size(std::vector<NeededSize>& all, NeededSize needed,
                     const std::vector<const Point*>& points, const Statistic& statistic,
                     double goal) {
  std::vector<Observation> observed;
  int sizes = 0;
  int failing = 0;
  for (const Point* point : points) {
    const Figure* figure = point->find(needed.parameter, statistic.name);
    // Where the null holds, a rate of rejection is a size, which no N should raise.
    if (figure == nullptr || (is_power(statistic) && aim_of(*point, *figure) < 1)) continue;
    ++sizes;
    const Observation one = straightened(statistic, point->cell(), figure->measure);
    if (point->rests_on_few(*figure)) {
      ++failing;
    } else if (std::isfinite(one.y + one.error)) {
      observed.push_back(one);
    }
  }
  if (sizes < 2) return;
  const double target = straightened(statistic, needed.point->cell(), {goal, 0}).y;
  if (std::isnan(target)) {
    throw InputError("--solve", needed.goal + ": a power lies between twice the size and 1");
  }
  if (observed.size() > 1) {
    solve_for_size(needed, std::move(observed), target);
  } else {
    needed.remark = is_power(statistic)
                        ? "needs two sizes with a power under 1 and over twice the size"
                        : "needs two sizes with a finite figure";
  }
  if (failing > 0)
    needed.remark = joined(
        {needed.remark, "leaves out " + counted(failing, "size") + " where fits often fail"}, "; ");
  all.push_back(std::move(needed));
}

}  // namespace

std::vector<NeededSize> needed_sizes(const Summary& summary) {
  std::vector<NeededSize> all;
  for (const auto& [name, goal] : read_equations(summary.options.goals, "--solve", "RMSE=0.1")) {
    const Statistic& statistic = statistic_named(name, "--solve");
    const std::string text = fmt::format("{}={}", statistic.name, goal);
    if (!is_power(statistic) && !statistic.name.starts_with("LENGTH") &&
        !has<std::string_view>({"RMSE", "MSE", "MAD", "SD", "SE"}, statistic.name)) {
      throw InputError(
          "--solve",
          text +
              ": choose a statistic that improves steadily with N, such as LENGTH, RMSE or REJECT");
    }
    if (!(goal > 0)) throw InputError("--solve", text + ": the goal must be above 0");
    const std::size_t before = all.size();
    for (const Series& series : summary.series) {
      std::vector<Settings> tunings;
      std::map<std::size_t, std::vector<const Point*>> by_tuning;
      for (const Point& point : series.points) {
        by_tuning[add_once(tunings, point.tuning.all())].push_back(&point);
      }
      for (const auto& [position, points] : by_tuning) {
        for (const std::string& parameter : parameters_with(series, statistic.name)) {
          add_needed_size(all, {&series, points.front(), parameter, text}, points, statistic, goal);
        }
      }
    }
    if (all.size() == before) {
      throw InputError(
          "--solve",
          fmt::format("no selected estimator has {} at two sample sizes{}", statistic.name,
                      statistic.topic == Topic::kRejections
                          ? " under a null that is false; --null beta=0 names one"
                          : ""));
    }
  }
  return all;
}

}  // namespace bundlesim::reports
