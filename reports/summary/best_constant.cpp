// The best constant between the points of a grid. Log MSE is interpolated in the log of the
// constant: between two points, by a blend of the two parabolas that pass through them and a
// neighbour. The curve is smooth, and an erratic point at a far end does not bend it. The interval
// comes from resampling the replications, which all points share.

#include <algorithm>
#include <cmath>

#include "model/random.hpp"
#include "model/scoring.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"
#include "reports/summary/bandwidths.hpp"
#include "reports/summary/paired.hpp"

namespace bundlesim::reports {
namespace {

constexpr int kResamplesOfStudy = 399;
/// The places at which the curve is evaluated between two points.
constexpr int kStepsBetween = 100;

/// Its places are counted in steps from the first point.
class ErrorCurve {
 public:
  ErrorCurve(const std::vector<double>& values, const std::vector<double>& squared_errors)
      : values_(values) {
    for (const double value : values) x_.push_back(std::log(value));
    for (const double mse : squared_errors) y_.push_back(std::log(mse));
  }

  int last() const { return kStepsBetween * (points() - 1); }

  /// Exact at a point.
  double value(int step) const {
    const int left = step / kStepsBetween;
    return step % kStepsBetween == 0 ? values_[left]
                                     : std::exp(std::lerp(x_[left], x_[left + 1], part(step)));
  }

  double rmse(int step) const {
    const int left = step / kStepsBetween;
    const double x = std::log(value(step));
    return std::exp(std::lerp(parabola(left, x), parabola(left + 1, x), part(step)) / 2);
  }

  /// The least on either side of the least point.
  int best() const {
    const int centre = kStepsBetween * static_cast<int>(std::ranges::min_element(y_) - y_.begin());
    int least = centre;
    for (const int direction : {-1, 1}) {
      const int end =
          walk(centre, direction, [&](int step) { return rmse(step) < rmse(step - direction); });
      if (rmse(end) < rmse(least)) least = end;
    }
    return least;
  }

  /// The last step in this direction before `goes_on` is false or the grid ends.
  int walk(int step, int direction, const auto& goes_on) const {
    while (step + direction >= 0 && step + direction <= last() && goes_on(step + direction))
      step += direction;
    return step;
  }

 private:
  int points() const { return static_cast<int>(x_.size()); }
  static double part(int step) { return static_cast<double>(step % kStepsBetween) / kStepsBetween; }

  /// Through a point and its neighbours or, at an end, the three nearest.
  double parabola(int point, double x) const {
    const int i = std::clamp(point, 1, points() - 2);
    const double before = (y_[i] - y_[i - 1]) / (x_[i] - x_[i - 1]);
    const double after = (y_[i + 1] - y_[i]) / (x_[i + 1] - x_[i]);
    return y_[i] +
           (x - x_[i]) * (before + (x - x_[i - 1]) * (after - before) / (x_[i + 1] - x_[i - 1]));
  }

  const std::vector<double>& values_;
  std::vector<double> x_;
  std::vector<double> y_;
};

/// `counts` has the times that each replication counts, by its number.
std::vector<double> weighted_means(const std::vector<NumberedTerms>& all,
                                   const std::vector<int>& counts) {
  std::vector<double> means;
  for (const auto& [replication, terms] : all) {
    double sum = 0;
    double total = 0;
    for (std::size_t row = 0; row < terms.size(); ++row) {
      if (std::isnan(terms[row])) continue;
      sum += counts[replication[row]] * terms[row];
      total += counts[replication[row]];
    }
    means.push_back(sum / total);
  }
  return means;
}

}  // namespace

void locate_best(BandwidthProfile& profile, const std::string& parameter) {
  std::vector<NumberedTerms> squares;
  std::vector<std::uint32_t> numbers;
  for (const Point* point : profile.points) {
    squares.push_back(numbered_terms(*point, parameter, statistic_named("MSE")));
    numbers.insert(numbers.end(), point->results->replication.begin(),
                   point->results->replication.end());
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  std::vector<int> counts(numbers.back() + 1, 1);

  const ErrorCurve curve(profile.values, weighted_means(squares, counts));
  const int best = curve.best();
  profile.best = curve.value(best);
  profile.rmse = curve.rmse(best);
  const auto near = [&](int step) { return curve.rmse(step) <= kNearBest * profile.rmse; };
  profile.near = {curve.value(curve.walk(best, -1, near)), curve.value(curve.walk(best, 1, near))};

  Stream stream(0, "best constant", profile.n(), 0);
  std::vector<double> draws;
  TermMoments logs;
  while (draws.size() < kResamplesOfStudy) {
    for (const std::uint32_t number : numbers) counts[number] = 0;
    for (std::size_t i = 0; i < numbers.size(); ++i)
      ++counts[numbers[stream.below(numbers.size())]];
    const ErrorCurve drawn(profile.values, weighted_means(squares, counts));
    logs.add(std::log(draws.emplace_back(drawn.value(drawn.best()))));
  }
  profile.interval = {quantile_of(draws, (1 - kUsualLevel) / 2, QuantileRank::kWhole),
                      quantile_of(draws, (1 + kUsualLevel) / 2, QuantileRank::kWhole)};
  profile.log_error = logs.sd();
}

}  // namespace bundlesim::reports
