#include "designs/sampling/means.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "designs/sampling/population.hpp"

namespace bundlesim {
namespace {

constexpr int kPopulationRows = 1'000'000;

/// A mean over rows, of people who are independent and may differ in their numbers of rows. It is
/// the ratio of two sums over people, so its variance is Σ (total − mean · length)² / (Σ length)².
class MeanOverPeople {
 public:
  void add(const double* values, int length) {
    if (rows_ == 0) origin_ = values[0];
    double total = 0;
    for (int t = 0; t < length; ++t) total += values[t] - origin_;
    rows_ += length;
    sum_ += total;
    squares_ += total * total;
    products_ += total * length;
    squared_lengths_ += length * length;
    least_ = std::min(least_, std::pair(total / length, length));
    most_ = std::max(most_, std::pair(total / length, length));
  }

  PopulationMean result() const {
    const double mean = sum_ / rows_;
    const double squares = squares_ - 2 * mean * products_ + mean * mean * squared_lengths_;
    if (squares <= 0) return {origin_ + mean};
    const double farthest =
        std::max((mean - least_.first) * least_.second, (most_.first - mean) * most_.second);
    return {origin_ + mean, std::sqrt(squares) / rows_, farthest * farthest / squares};
  }

 private:
  /// Sums are taken about the first value, so that a large mean costs the variance no digits.
  double origin_ = 0;
  double rows_ = 0;
  double sum_ = 0;
  double squares_ = 0;
  double products_ = 0;
  double squared_lengths_ = 0;
  /// The extremes of a person's own mean, each with that person's length.
  std::pair<double, int> least_{HUGE_VAL, 0};
  std::pair<double, int> most_{-HUGE_VAL, 0};
};

}  // namespace

PopulationMeans population_means(const Process& process, const std::string& design) {
  if (process.means.empty()) return {};
  const int people = kPopulationRows / process.layout.periods;
  const int batch = std::min(people_within(process, kBatchNumbers), people);
  Population population(process, batch, Stream(0, design, people, 0).fork("truth"));
  std::map<std::string, MeanOverPeople> sums;
  for (int drawn = batch;; drawn += batch) {
    const Histories& histories = population.histories();
    std::vector<double> values(histories.rows());
    for (const auto& [name, expression] : process.means) {
      Evaluator(process, histories).evaluate(expression, Per::kPerson, 0, values);
      MeanOverPeople& sum = sums[name];
      for (std::size_t i = 0; i < histories.lengths.size(); ++i) {
        sum.add(&values[i * histories.periods], histories.lengths[i]);
      }
    }
    if (drawn >= people) break;
    population.draw_next(std::min(batch, people - drawn));
  }
  PopulationMeans means;
  for (const auto& [name, sum] : sums) {
    const PopulationMean& mean = means[name] = sum.result();
    if (std::isfinite(mean.value + mean.standard_error + mean.largest_share)) continue;
    process.means.at(name).formula.node().fail("the formula's values are too large to average");
  }
  return means;
}

}  // namespace bundlesim
