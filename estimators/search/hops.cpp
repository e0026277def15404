#include "estimators/search/hops.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/search/line_search.hpp"

namespace bundlesim {
namespace {

/// Scans the window along each coefficient in turn, from coefficient k, until none moves.
Point scan_down(const SignCriterion& fold, const Box& window, Point theta, std::size_t k) {
  constexpr std::size_t kMaxRounds = 4;
  constexpr double kLeastMove = 0.002;  // As a share of the window.
  const std::size_t size = theta.size();
  for (std::size_t turn = 0, still = 0; still < size && turn < kMaxRounds * size; ++turn, ++k) {
    k %= size;
    const double next = scan_line(fold, theta, static_cast<int>(k), window[k]);
    still = std::abs(next - theta[k]) > kLeastMove * window[k].width() ? 1 : still + 1;
    theta[k] = next;
  }
  return theta;
}

/// Follows a minimum as its blur narrows. A narrower blur has sharper dips, so more curvature.
Point blur_down(const SignCriterion& fold, const Box& window, Descent descent) {
  constexpr int kBlurs = 6;
  constexpr double kNarrowing = 0.4, kSharpening = 3, kFoldRoom = 3;
  FoldStack stack(fold, window);
  for (int stage = 0; stage < kBlurs; ++stage) {
    descent.narrow(kNarrowing);
    descent.settle([&](const Box& box) { return stack.around(box, kFoldRoom).blurred(box); });
    descent.rescale(kSharpening);
  }
  return descent.theta();
}

/// A uniform draw from a box around θ whose sides are this share of the window's.
Point displaced(Point theta, const Box& window, double share, Stream& stream) {
  for (std::size_t k = 0; k < theta.size(); ++k) {
    const double moved = theta[k] + share * window[k].width() * (stream.uniform() - 0.5);
    theta[k] = std::clamp(moved, window[k].lower, window[k].upper);
  }
  return theta;
}

Point search_window(const SignCriterion& fold, const Box& window, const Descent& descent, int tries,
                    Stream& stream) {
  constexpr double kBlurDisplacement = 0.4, kScanDisplacement = 0.5;
  // Scans do best with few coefficients. Each further one turns a share of the tries into blurs.
  constexpr int kScannedCoefficients = 3, kShares = 16;
  Point best = descent.theta();
  std::int64_t least = fold.loss(best);
  const auto offer = [&](const Point& theta) {
    const std::int64_t loss = fold.loss(theta);
    if (loss < least) best = theta;
    least = std::min(least, loss);
  };
  const int further = static_cast<int>(best.size()) - kScannedCoefficients;
  const int blurs = std::clamp(tries * further / kShares, 0, tries - 1);
  for (int i = 0; i < blurs; ++i) {
    Descent own = descent;
    own.restart(displaced(best, window, i == 0 ? 0 : kBlurDisplacement, stream), window);
    offer(blur_down(fold, window, own));
  }
  for (int i = 0; i < tries - blurs; ++i) {
    const Point start = displaced(best, window, i == 0 ? 0 : kScanDisplacement, stream);
    offer(scan_down(fold, window, start, i));
  }
  return best;
}

/// Moves the descent to the best point found in its window. Returns whether that lies well inside.
bool hop_in_window(FoldStack& stack, Descent& descent, int tries, Stream& stream) {
  constexpr double kMargin = 0.5;  // In radii.
  const Box whole = stack.box(0);
  const SignCriterion& fold = stack.around(descent.box(), kHopWindow);
  const Box window = within(within(descent.box(kHopWindow), stack.box(stack.levels() - 1)), whole);
  descent.restart(search_window(fold, window, descent, tries, stream), whole);
  return holds(window, within(descent.box(kMargin), whole));
}

}  // namespace

Point hop(FoldStack& stack, Descent descent, int tries, Stream& stream) {
  constexpr int kMaxMoves = 10, kZooms = 3;
  constexpr double kWideWindow = 3, kZoom = 0.25, kZoomSharpening = 6;
  if (stack.criterion(0).pairs() <= kFewPairs) {
    descent.narrow(kWideWindow);
    hop_in_window(stack, descent, tries / 2, stream);
    descent.narrow(1 / kWideWindow);
  }
  for (int move = 0; move <= kMaxMoves; ++move) {
    if (hop_in_window(stack, descent, tries, stream)) break;
  }
  for (int zoom = 0; zoom < kZooms; ++zoom) {
    descent.narrow(kZoom);
    descent.rescale(kZoomSharpening);
    hop_in_window(stack, descent, tries, stream);
  }
  return descent.theta();
}

}  // namespace bundlesim
