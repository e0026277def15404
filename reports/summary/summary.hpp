#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "reports/paper/designs.hpp"
#include "reports/published.hpp"
#include "reports/report.hpp"
#include "reports/summary/settings.hpp"
#include "reports/summary/statistics.hpp"

/// Results → summary. A summary points into its results, which must outlive it.
namespace bundlesim::reports {

/// One number of a table.
struct Figure {
  std::string parameter;
  const Statistic* statistic = nullptr;
  Measure measure;
  /// The paper's table and figure, where the run is compared with it; otherwise null and NaN.
  const PaperTable* table = nullptr;
  double published = kMissing;
  /// The distance from the published figure in standard errors; NaN where there is no verdict.
  double z = kMissing;
  /// The same distance in per cent of the published figure or, for a bias, which may be near zero,
  /// of the published RMSE.
  double gap_percent = kMissing;

  std::optional<bool> matches() const;
};

/// The figures of one cell.
struct Point {
  const CellResults* results = nullptr;
  Tuning tuning;
  /// The positions of the selected quantities.
  std::vector<std::size_t> quantities;
  /// Only those that rest on some replication, unless the cell has none that succeeded.
  std::vector<Figure> figures;
  std::int64_t failed = 0;
  /// Null unless its design is really the paper's.
  const PaperDesign* paper = nullptr;
  /// For each quantity of the cell.
  std::vector<Null> nulls{};

  const Cell& cell() const { return results->cell; }
  /// Null if there is none.
  const Figure* find(const std::string& parameter, std::string_view statistic) const;
  /// The position of a quantity that the cell has.
  std::size_t quantity(const std::string& parameter) const;
  /// The design's name for the variable that a quantity multiplies, or "".
  std::string variable(const std::string& parameter) const;
  /// "β (price)". In the paper's designs, whose tables have no such names, "β".
  std::string coefficient(const std::string& parameter) const;
  const Null& null(const std::string& parameter) const { return nulls[quantity(parameter)]; }
  /// The standard error of a true value that was simulated, or 0.
  double truth_error(const std::string& parameter) const;
  /// The level at which a figure judges intervals or tests, and the value that it tests. Or NaN.
  double level(const Figure& figure) const;
  double null_value(const Figure& figure) const;
  /// "N = 250, c1 = 1"
  std::string place() const;

  std::int64_t fits() const { return std::ssize(results->status); }
  /// The successful fits that gave the figure no term, such as those without an interval.
  std::int64_t missing(const Figure& figure) const;
  /// Whether over kMostLost of its fits failed; or failed or gave the figure no term. What is left
  /// may be the easy samples, so no verdict ranks such a figure or measures others by it.
  bool often_fails() const;
  bool rests_on_few(const Figure& figure) const;
};

inline constexpr double kMostLost = 0.05;

/// The value that a perfect estimator would have, or NaN if none is better than another.
double aim_of(const Point& point, const Figure& figure);

struct Run {
  const Results* results = nullptr;
  /// Its protocol or title, made distinct from those of the other runs.
  std::string name;
  /// Whether the paper's figures stand beside its own.
  bool compared = false;
  /// The fits that are stored, and those that the study asks for and are not.
  std::int64_t stored = 0;
  std::int64_t missing = 0;
  /// Those that made its fits.
  std::vector<std::string> instruction_sets{};
};

/// One labelled estimator on one design in one run, over sample sizes and grid points.
struct Series {
  std::size_t run = 0;
  std::string design;
  std::string estimator;
  std::string label;
  /// Not empty.
  std::vector<Point> points;
};

/// The grid axis that sets the level of the intervals, or "".
std::string level_axis(const Series& series);
/// Of the series' levels, the one nearest 95%. It stands for the series where one is shown.
double main_level(const Series& series);

struct Summary {
  ReportOptions options;
  std::vector<Run> runs;
  std::vector<Series> series;
  /// For `options.paired`: series of differences. A point's results are those of the first label.
  std::vector<Series> differences;

  /// "design1, mrc", with the run's name where there are several.
  std::string title(const Series& one) const;
  /// The same without the design.
  std::string label(const Series& one) const;
  /// In the order of the study.
  std::vector<std::string> designs() const;
};

/// Throws InputError if the options are wrong or select nothing.
Summary summarise(std::span<const Results> runs, const ReportOptions& options);

/// The standard error of (ours − published), which allows for the paper's own Monte Carlo error
/// and its rounding. A figure matches when it lies within kMatchLimit of these.
double error_against_paper(const Figure& figure);
inline constexpr double kMatchLimit = 3;

/// The parameters that have a figure of this statistic, in order.
std::vector<std::string> parameters_with(const Series& series, std::string_view statistic);

}  // namespace bundlesim::reports
