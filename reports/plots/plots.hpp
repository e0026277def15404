#pragma once

#include <span>
#include <string>
#include <vector>

#include "reports/plots/facet.hpp"
#include "reports/summary/summary.hpp"

/// Summary → plots. What the results cannot support is left out.
namespace bundlesim::reports {

/// Facets that share a title, a legend and a caption.
struct Plot {
  std::string title;
  std::string caption;
  std::vector<KeyEntry> legend{};
  std::vector<Facet> facets{};
  /// A stem for its name, which `galleries_of` makes safe and unique.
  std::string id{};
  /// The design that it is about, or "" for several.
  std::string design{};
  /// Whether each two facets belong on one row.
  bool in_pairs = false;

  /// Whether each facet takes a row.
  bool wide() const { return facets[0].width() > Facet::kWidth; }
  /// The facets that stand abreast where there is room.
  int columns() const;
};

/// Plots of one kind.
struct Gallery {
  std::string title;
  /// Not empty.
  std::vector<Plot> plots;

  /// As many as a page or a document holds, and a sentence on the rest or "".
  std::span<const Plot> shown() const;
  std::string omission() const;
};

/// Those that the summary's options select. The first says most about what the study asked.
std::vector<Gallery> galleries_of(const Summary& summary);

/// A file of its own, with the title, the legend and the caption. 0 leaves it to choose how
/// many facets stand abreast.
std::string standalone_svg(const Plot& plot, int abreast = 0);

/// Ours against the published figures, for each run that is compared with them.
std::vector<Plot> agreement_plots(const Summary& summary);
/// Rates of rejection along a swept constant, with a line for each estimator.
std::vector<Plot> power_plots(const Summary& summary);
/// Squared bias and variance along each bandwidth's constant.
std::vector<Plot> bandwidth_plots(const Summary& summary);
/// Heat maps and curves over the axes of grids.
std::vector<Plot> grid_plots(const Summary& summary);
/// RMSE in every scenario, for a study in which three or more factors make the samples.
std::vector<Plot> nested_loop_plots(const Summary& summary);
/// RMSE against N, for each design.
std::vector<Plot> rate_plots(const Summary& summary);
/// Histograms and normal Q–Q plots of the estimates.
std::vector<Plot> distribution_plots(const Summary& summary);
/// Normal Q–Q plots of the t statistics.
std::vector<Plot> t_plots(const Summary& summary);
/// The intervals, ranked by how nearly they miss the truth.
std::vector<Plot> zipper_plots(const Summary& summary);

/// One plot for each series that has a successful fit, from its `featured_points`.
std::vector<Plot> plots_of_featured_points(const Summary& summary,
                                           Plot (*make)(const Summary&, const Series&,
                                                        std::vector<const Point*> points));

/// "design1, mrc", with the point's place on the grid if it has one.
std::string point_title(const Summary& summary, const Series& series, const Point& point);

/// "1,000 replications", or "998–1,000 replications", for an extent of counts.
std::string replications_text(const Extent& counts);

}  // namespace bundlesim::reports
