#pragma once

#include <vector>

#include "reports/plots/facet.hpp"
#include "reports/summary/statistics.hpp"

namespace bundlesim::reports {

/// A statistic along an axis, in increasing order.
struct Trace {
  Look look;
  std::vector<std::pair<double, Measure>> measures{};
};

/// Error bars reach this many MCSEs either way.
inline constexpr double kBarErrors = 2;

/// Draws a mark and an error bar for each measure.
inline void draw_measures(Facet& facet, const Trace& trace, bool join) {
  std::vector<Spot> spots;
  std::vector<Segment> bars;
  for (const auto& [x, measure] : trace.measures) {
    spots.push_back({x, measure.value});
    const double reach = kBarErrors * measure.mcse;
    bars.push_back({{x, measure.value - reach}, {x, measure.value + reach}});
  }
  if (join) facet.line(spots, trace.look);
  facet.segments(bars, trace.look.solid());
  facet.marks(spots, trace.look);
}

}  // namespace bundlesim::reports
