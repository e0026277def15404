// The best constant between the points of a grid. The MSE has a sharp trough, which a coarse grid
// misplaces, but its two parts are nearly powers of the constant. So the bias is interpolated in
// the constant, and the log variance in its log: between two points, by a blend of the two
// parabolas that pass through them and a neighbour. An erratic point at a far end does not bend
// such a curve. The interval comes from resampling the replications, which all points share.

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

/// Through a point and its neighbours or, at an end, the three nearest.
double parabola_at(const std::vector<double>& x, const std::vector<double>& y, int point,
                   double at) {
  const int i = std::clamp(point, 1, static_cast<int>(x.size()) - 2);
  const double before = (y[i] - y[i - 1]) / (x[i] - x[i - 1]);
  const double after = (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
  return y[i] + (at - x[i]) * (before + (at - x[i - 1]) * (after - before) / (x[i + 1] - x[i - 1]));
}

/// Its places are counted in steps from the first point.
class ErrorCurve {
 public:
  /// `counts` has the times that each replication counts, by its number.
  ErrorCurve(const std::vector<double>& values, const std::vector<NumberedTerms>& errors,
             const std::vector<int>& counts)
      : values_(values) {
    constexpr double kLeastVarianceShare = 1e-12;
    for (const double value : values) logs_.push_back(std::log(value));
    for (const auto& [replication, terms] : errors) {
      double total = 0;
      double sum = 0;
      double squares = 0;
      for (std::size_t row = 0; row < terms.size(); ++row) {
        if (std::isnan(terms[row])) continue;
        const int count = counts[replication[row]];
        total += count;
        sum += count * terms[row];
        squares += count * terms[row] * terms[row];
      }
      const double bias = bias_.emplace_back(sum / total);
      const double mse = mse_.emplace_back(squares / total);
      log_variance_.push_back(std::log(std::max(mse - bias * bias, kLeastVarianceShare * mse)));
    }
  }

  int last() const { return kStepsBetween * (static_cast<int>(values_.size()) - 1); }

  /// Exact at a point.
  double value(int step) const {
    const int left = step / kStepsBetween;
    return step % kStepsBetween == 0
               ? values_[left]
               : std::exp(std::lerp(logs_[left], logs_[left + 1], part(step)));
  }

  double rmse(int step) const {
    const int left = step / kStepsBetween;
    const auto blend = [&](const std::vector<double>& x, const std::vector<double>& y, double at) {
      return std::lerp(parabola_at(x, y, left, at), parabola_at(x, y, left + 1, at), part(step));
    };
    const double at = value(step);
    return std::hypot(blend(values_, bias_, at),
                      std::exp(blend(logs_, log_variance_, std::log(at)) / 2));
  }

  /// The least on either side of the least point.
  int best() const {
    const int centre =
        kStepsBetween * static_cast<int>(std::ranges::min_element(mse_) - mse_.begin());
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
  static double part(int step) { return static_cast<double>(step % kStepsBetween) / kStepsBetween; }

  const std::vector<double>& values_;
  std::vector<double> logs_;
  std::vector<double> bias_;
  std::vector<double> log_variance_;
  std::vector<double> mse_;
};

}  // namespace

void locate_best(BandwidthProfile& profile, const std::string& parameter) {
  std::vector<NumberedTerms> errors;
  std::vector<std::uint32_t> numbers;
  for (const Point* point : profile.points) {
    errors.push_back(numbered_terms(*point, parameter, statistic_named("MBIAS")));
    numbers.insert(numbers.end(), point->results->replication.begin(),
                   point->results->replication.end());
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  std::vector<int> counts(numbers.back() + 1, 1);

  const ErrorCurve curve(profile.values, errors, counts);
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
    const ErrorCurve drawn(profile.values, errors, counts);
    logs.add(std::log(draws.emplace_back(drawn.value(drawn.best()))));
  }
  profile.interval = {quantile_of(draws, (1 - kUsualLevel) / 2, QuantileRank::kWhole),
                      quantile_of(draws, (1 + kUsualLevel) / 2, QuantileRank::kWhole)};
  profile.log_error = logs.sd();
}

}  // namespace bundlesim::reports
