#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The name of the parameter that pools the coefficients: its RMSE is the root of their mean MSE.
inline constexpr const char* kPooled = "all";

struct Standing {
  const Point* point = nullptr;
  Measure own;
  /// Its statistic less that of the best point, paired.
  Measure gap;

  /// Whether it is the best point or the same in every replication.
  bool ties() const { return gap.value == 0 && !(gap.mcse > 0); }
};

/// The grid points that saw the same samples and aim at the same level, from the one nearest the
/// statistic's aim to the farthest. Points whose figure `rests_on_few` are left out.
struct Ranking {
  std::string parameter;
  const Statistic* statistic = nullptr;
  /// At least two, of which some differ from the first.
  std::vector<Standing> standings;
  /// The series' `level_axis`, which is never ranked.
  std::string level_axis{};

  const Point& best() const { return *standings.front().point; }
  /// The best point's options, with the word "any" on each axis that changes nothing there.
  Settings best_options() const;
  /// The axes of three or more numbers on which the best point has the least or the greatest.
  std::vector<std::string> axes_at_edge() const;
  /// The first that does not tie with the best.
  const Standing& runner_up() const;
};

/// For each n, setting of the design's constants and parameter. Empty where there is no grid,
/// and for a statistic with no aim.
std::vector<Ranking> rankings_of(const Series& series, const Statistic& statistic);

/// Those by which a report ranks: RMSE and COVERAGE, or else all that its options name.
std::vector<const Statistic*> ranked_statistics(const Summary& summary);

/// The points of a grid that the rankings leave out, since a figure of theirs `rests_on_few`, each
/// with the most fits that such a figure lacks.
std::vector<std::pair<const Point*, std::int64_t>> unranked_points(const Series& series,
                                                                   const Statistic& statistic);

/// Where no ranking decides, the point with the least of this stands for its series: one at the
/// `main_level` that seldom fails.
std::pair<bool, double> unfitness(const Point& point, double main_level);

/// The ranking that speaks for the series: the last at the largest n, which is the pooled one if
/// there is such. Null if there are none.
const Ranking* leading(const std::vector<Ranking>& rankings);

}  // namespace bundlesim::reports
