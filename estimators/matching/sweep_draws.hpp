#pragma once

#include "estimators/matching/step.hpp"

namespace bundlesim {

/// The most draws that share one pass over the jumps.
inline constexpr int kSweepDraws = 20 * kLanes;

/// The maximum of a step with one free coefficient in each draw. The pass is in floats, so a draw
/// may end on a plateau that is lower than its best by about 1e-7 of the criterion's range. With
/// many draws and jumps, it leaves out the far stretches that SweepWindow finds out of reach.
std::vector<Point> maximise_draws(const Step& step, const Jumps& jumps, const Matching& matching,
                                  const Redraw& draws);

}  // namespace bundlesim
