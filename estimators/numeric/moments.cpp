#include "estimators/numeric/moments.hpp"

#include <algorithm>

namespace bundlesim {
namespace {

constexpr double kNormalIqr = 1.3489795003921634;
constexpr double kNormalMad = kNormalIqr / 2;

/// R's default quantile. It reorders the values.
double select_quantile(std::vector<double>& values, double probability) {
  const double position = probability * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, values.end()),
                   position - std::floor(position));
}

}  // namespace

double median_of(std::vector<double> values) { return select_quantile(values, 0.5); }

double robust_scale(std::span<const double> values) {
  const double sd = sd_of(values);
  if (!(sd > 0)) return sd;
  std::vector<double> gaps(values.begin(), values.end());
  const double iqr = select_quantile(gaps, 0.75) - select_quantile(gaps, 0.25);
  const double median = select_quantile(gaps, 0.5);
  for (double& gap : gaps) gap = std::abs(gap - median);
  const double mad = select_quantile(gaps, 0.5);

  // Equal values that were computed, such as differences, come out a few digits apart.
  const double rounding = 1e-9 * std::max(std::abs(median), select_quantile(gaps, 0.9));
  const std::size_t at_median = std::erase_if(gaps, [&](double gap) { return gap <= rounding; });
  if (3 * at_median < values.size()) return std::min({sd, iqr / kNormalIqr, mad / kNormalMad});
  if (gaps.empty()) return sd;
  const double share = static_cast<double>(gaps.size()) / static_cast<double>(values.size());
  return std::min(sd, std::sqrt(share) * select_quantile(gaps, 0.5) / kNormalMad);
}

OptionSpec scale_option(const std::string& use) {
  return word_option("scale", {"sd", "robust"},
                     use + " follow the sd, or a robust scale that outliers do not move");
}

Scale read_scale(const Options& options) {
  return options.word("scale") == "sd" ? Scale::kSd : Scale::kRobust;
}

}  // namespace bundlesim
