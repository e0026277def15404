#include "reports/plots/axis.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bundlesim::reports {
namespace {

constexpr double kAxisMargin = 0.06;
/// Numbers beyond this are off every scale, so that no difference of two overflows.
constexpr double kLargestDrawn = 1e150;

/// At multiples of 1, 2 or 5 times a power of ten: from three to seven of them.
std::vector<Tick> round_ticks(double low, double high) {
  const double least = (high - low) / 6.5;
  const double power = std::pow(10, std::floor(std::log10(least)));
  double step = 10 * power;
  for (const double factor : {5, 2, 1}) {
    if (factor * power >= least) step = factor * power;
  }
  std::vector<Tick> ticks;
  for (auto i = std::llround(std::ceil(low / step)); static_cast<double>(i) * step <= high; ++i) {
    const double at = static_cast<double>(i) * step;
    ticks.push_back({at, fmt::format("{:.6g}", at)});
  }
  return ticks;
}

}  // namespace

void Extent::add(double value) {
  if (!(std::abs(value) < kLargestDrawn)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

void Extent::add(double value, double margin) {
  for (const double end : {value - margin, value, value + margin}) add(end);
}

double Axis::share(double value) const {
  return logarithmic ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

Axis linear_axis(std::string title, Extent extent) {
  if (extent.empty()) extent = {0, 1};
  const double size = std::max(std::abs(extent.low), std::abs(extent.high));
  const double width = extent.high - extent.low;
  const bool flat = width <= 1e-4 * size || size < 1 / kLargestDrawn;
  const double margin = kAxisMargin * (flat ? std::max(size, 1e-3) : width);
  Axis axis{std::move(title), extent.low - margin, extent.high + margin};
  axis.ticks = round_ticks(axis.low, axis.high);
  return axis;
}

Axis log_axis(std::string title, Extent extent) {
  if (extent.empty()) extent = {1, 10};
  extent = {std::max(extent.low, 1 / kLargestDrawn), std::max(extent.high, 1 / kLargestDrawn)};
  const double margin = std::max(std::pow(extent.high / extent.low, kAxisMargin), 1.08);
  Axis axis{std::move(title), extent.low / margin, extent.high * margin, true};
  const double decades = std::log10(axis.high / axis.low);
  if (decades < 0.8) {
    axis.ticks = round_ticks(axis.low, axis.high);
    return axis;
  }
  const int last = static_cast<int>(std::floor(std::log10(axis.high)));
  for (int power = static_cast<int>(std::floor(std::log10(axis.low))); power <= last; ++power) {
    for (const double factor : {1, 2, 5}) {
      const double at = factor * std::pow(10, power);
      if (at < axis.low || at > axis.high || (factor > 1 && decades > 3)) continue;
      axis.ticks.push_back({at, fmt::format("{:.6g}", at)});
    }
  }
  return axis;
}

Axis category_axis(std::string title, const std::vector<std::string>& names) {
  Axis axis{std::move(title), -0.5, static_cast<double>(names.size()) - 0.5};
  for (const std::string& name : names) {
    axis.ticks.push_back({static_cast<double>(axis.ticks.size()), name});
  }
  return axis;
}

}  // namespace bundlesim::reports
