#pragma once

#include "estimators/matching/drawn_jumps.hpp"

namespace bundlesim {

/// Where Brent's search ends in each of these draws, which follow one another.
///
/// The search needs a draw's criterion only between the places that it probes, which in most draws
/// is about half of the jumps. So each search runs until it probes beyond what has been swept for
/// it. The draws that want to go further on one side are then swept there together, and go on.
std::vector<Point> brent_maxima(DrawnJumps& drawn, const std::vector<int>& draws,
                                const Redraw& redraw);

}  // namespace bundlesim
