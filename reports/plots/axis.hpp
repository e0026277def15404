#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace bundlesim::reports {

/// The extent of some numbers. It ignores those that are not finite.
struct Extent {
  double low = INFINITY;
  double high = -INFINITY;

  void add(double value);
  /// The value, and `margin` either side of it.
  void add(double value, double margin);
  bool empty() const { return low > high; }
};

struct Tick {
  double at;
  std::string text;
};

struct Axis {
  std::string title;
  /// Its ends; low < high.
  double low = 0;
  double high = 1;
  bool logarithmic = false;
  /// In increasing order.
  std::vector<Tick> ticks{};

  /// Where a value lies: 0 at the low end and 1 at the high one.
  double share(double value) const;
};

/// These hold the extent with a margin, and have ticks at round numbers.
Axis linear_axis(std::string title, Extent extent);
/// For an extent above zero.
Axis log_axis(std::string title, Extent extent);

/// The names at 0, 1, 2, and so on, each with a band of width 1.
Axis category_axis(std::string title, const std::vector<std::string>& names);

}  // namespace bundlesim::reports
