#pragma once

#include <string>
#include <vector>

#include "reports/plots/plots.hpp"

/// What heat maps and curves over a grid have in common.
namespace bundlesim::reports {

/// A constant or an option that takes several values in a series.
struct Dimension {
  std::string name;
  /// Numbers in increasing order, then words in the order of the study.
  std::vector<Value> values;

  /// The position of the point's value, or the count of values if it has none.
  std::size_t position(const Point& point) const;
  /// A band for each value.
  Axis bands() const;
};

/// Those with the most values first.
std::vector<Dimension> dimensions_of(const Series& series);

/// The point's settings on every axis but those named.
Settings settings_besides(const Point& point, const std::vector<std::string>& names);

/// A plot has no more facets than this, and says so when it leaves some out.
inline constexpr std::size_t kMostFacets = 24;
void limit_facets(Plot& plot);

/// Over the first two of at least two dimensions.
Plot heat_map(const Summary& summary, const Series& series, const Statistic& statistic,
              const std::vector<Dimension>& dimensions);
/// Along each dimension, with a line for each sample size.
Plot grid_curves(const Summary& summary, const Series& series, const Statistic& statistic,
                 const std::vector<Dimension>& dimensions);

}  // namespace bundlesim::reports
