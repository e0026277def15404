#include "numerics/quantiles.hpp"

#include <algorithm>

#include "numerics/moments.hpp"

namespace bundlesim {

double quantile_of(std::vector<double> values, double p, QuantileRank rank) {
  const auto count = static_cast<double>(values.size());
  const double wanted = rank == QuantileRank::kType7   ? p * (count - 1)
                        : rank == QuantileRank::kType6 ? p * (count + 1) - 1
                                                       : std::floor(p * count);
  const double position = std::clamp(wanted, 0.0, count - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, values.end());
  const double part = position - std::floor(position);
  return part == 0 ? *below : std::lerp(*below, *std::min_element(below + 1, values.end()), part);
}

double weighted_quantile(const Eigen::VectorXd& values, const Eigen::VectorXd& weights,
                         double share) {
  std::vector<std::pair<double, double>> items;
  items.reserve(values.size());
  for (int i = 0; i < values.size(); ++i) {
    if (weights[i] > 0) items.emplace_back(values[i], weights[i]);
  }
  if (items.empty()) return 0;
  // The margin keeps rounding from deciding where the weight below a value is exactly the share.
  double wanted = share * weights.sum() * (1 - 1e-10);
  auto first = items.begin();
  auto last = items.end();
  while (last - first > 1) {
    const auto middle = first + (last - first) / 2;
    std::nth_element(first, middle, last,
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    double below = 0;
    for (auto item = first; item != middle; ++item) below += item->second;
    if (below >= wanted) {
      last = middle;
    } else {
      wanted -= below;
      first = middle;
    }
  }
  return first->first;
}

std::vector<double> mid_ranks(std::span<const double> values) {
  std::vector<std::pair<double, std::size_t>> sorted;
  sorted.reserve(values.size());
  for (const double value : values) sorted.emplace_back(value, sorted.size());
  std::sort(sorted.begin(), sorted.end());
  std::vector<double> ranks(values.size());
  for (std::size_t first = 0, end = 1; first < sorted.size(); first = end++) {
    while (end < sorted.size() && sorted[end].first == sorted[first].first) ++end;
    for (std::size_t i = first; i < end; ++i) ranks[sorted[i].second] = 0.5 * (first + end);
  }
  return ranks;
}

double robust_scale(std::span<const double> values) {
  constexpr double kNormalIqr = 1.3489795003921634;
  constexpr double kNormalMad = kNormalIqr / 2;
  const double sd = sd_of(values);
  if (!(sd > 0)) return sd;
  std::vector<double> gaps(values.begin(), values.end());
  const double iqr = quantile_of(gaps, 0.75) - quantile_of(gaps, 0.25);
  const double median = median_of(gaps);
  for (double& gap : gaps) gap = std::abs(gap - median);
  const double mad = median_of(gaps);

  // Equal values that were computed, such as differences, come out a few digits apart.
  const double rounding = 1e-9 * std::max(std::abs(median), quantile_of(gaps, 0.9));
  const std::size_t at_median = std::erase_if(gaps, [&](double gap) { return gap <= rounding; });
  if (3 * at_median < values.size()) return std::min({sd, iqr / kNormalIqr, mad / kNormalMad});
  if (gaps.empty()) return sd;
  const double share = static_cast<double>(gaps.size()) / static_cast<double>(values.size());
  return std::min(sd, std::sqrt(share) * median_of(gaps) / kNormalMad);
}

}  // namespace bundlesim
