#pragma once

#include <map>
#include <string>
#include <vector>

#include "reports/layout/factors.hpp"
#include "reports/plots/plots.hpp"
#include "reports/plots/trace.hpp"

/// Any statistic against any factors.
namespace bundlesim::reports {

/// A line for each combination of some factors' levels, with the same look in every facet.
class Lines {
 public:
  Lines(const Data& data, std::vector<Factor> factors, bool bars = true);

  std::size_t size() const { return looks_.size(); }
  /// With an entry for the nominal level, if one is drawn.
  const std::vector<KeyEntry>& legend() const { return legend_; }
  /// A trace for each line, of the data that stand at each place on the horizontal axis.
  std::vector<Trace> traces(const std::map<double, Data>& places) const;

 private:
  std::vector<Factor> factors_;
  bool bars_;
  std::map<LevelKey, Look> looks_;
  std::vector<KeyEntry> legend_;
};

/// Holds the figures with their error bars, and their nominal levels.
Axis figure_axis(std::string title, const Data& data);
/// Draws the nominal levels of rates.
void draw_guides(Facet& facet, const Data& data);

/// Curves with error bars. Numbers stand at their values, and words get a band each.
Facet curve_facet(const std::string& title, const Data& data, const Factor& x, const Lines& lines,
                  const Axis& y);
/// Steps through every combination of the factors, whose levels are drawn as steps below.
Facet nested_loop_facet(const std::string& title, const Data& data,
                        const std::vector<Factor>& loops, const Lines& lines, Axis y,
                        int facets_wide);

/// Curves against one factor, or a nested-loop plot against several, with a facet for each
/// combination of the factors that neither list names. The caption explains the marks alone.
/// Throws InputError if there are more than kMostLooks lines.
Plot factor_plot(const Summary& summary, const Data& data, const std::vector<std::string>& x,
                 const std::vector<std::string>& lines);

/// The figure that the options' `x` and `lines` ask for.
Plot layout_plot(const Summary& summary);

}  // namespace bundlesim::reports
