#include "estimators/search/hops.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/search/line_search.hpp"

namespace bundlesim {
namespace {

/// Scans the window along each coefficient in turn, from coefficient k, until none moves.
Point scan_down(const SignCriterion& fold, const Box& window, Point theta, std::size_t k) {
  constexpr std::size_t kMaxRounds = 4;
  const std::size_t size = theta.size();
  for (std::size_t turn = 0, still = 0; still < size && turn < kMaxRounds * size; ++turn, ++k) {
    k %= size;
    const double next = scan_line(fold, theta, static_cast<int>(k), window[k]);
    still = std::abs(next - theta[k]) > 0.002 * window[k].width() ? 1 : still + 1;
    theta[k] = next;
  }
  return theta;
}

/// Follows a minimum as its blur narrows. Unlike a scan it moves all coefficients at once, which
/// counts where they are many.
Point dive(const SignCriterion& fold, const Box& window, Descent descent) {
  constexpr int kBlurs = 6;
  FoldStack stack(fold, window);
  for (int stage = 0; stage < kBlurs; ++stage) {
    descent.narrow(0.4);
    descent.settle([&](const Box& box) { return stack.around(box, 3).blurred(box); });
    descent.rescale(3);  // A narrower blur leaves sharper dips.
  }
  return descent.theta();
}

Point kicked(Point theta, const Box& window, double part, Stream& stream) {
  for (std::size_t k = 0; k < theta.size(); ++k) {
    const double moved = theta[k] + part * window[k].width() * (stream.uniform() - 0.5);
    theta[k] = std::clamp(moved, window[k].lower, window[k].upper);
  }
  return theta;
}

Point search_window(const SignCriterion& fold, const Box& window, const Descent& descent, int tries,
                    Stream& stream) {
  Point best = descent.theta();
  std::int64_t least = fold.losses({best})[0];
  const auto offer = [&](const Point& theta) {
    const std::int64_t loss = fold.losses({theta})[0];
    if (loss < least) best = theta;
    least = std::min(least, loss);
  };
  // The dives take over from the scans as the coefficients grow in number.
  const int size = static_cast<int>(best.size());
  const int dives = std::clamp(tries * (size - 3) / 16, 0, tries - 1);
  for (int attempt = 0; attempt < dives; ++attempt) {
    Descent own = descent;
    own.restart(kicked(best, window, attempt == 0 ? 0 : 0.4, stream), window);
    offer(dive(fold, window, own));
  }
  for (int attempt = 0; attempt < tries - dives; ++attempt) {
    offer(scan_down(fold, window, kicked(best, window, attempt == 0 ? 0 : 0.5, stream), attempt));
  }
  return best;
}

bool holds_box(const Box& window, const Box& box, const Box& whole) {
  for (std::size_t k = 0; k < box.size(); ++k) {
    if (!window[k].holds(box[k].within(whole[k]))) return false;
  }
  return true;
}

/// Moves the descent to the best point found in the window around it. Returns whether that lies
/// well inside.
bool hop_in_window(FoldStack& stack, Descent& descent, int tries, Stream& stream) {
  const Box whole = stack.box(0);
  const SignCriterion& fold =
      stack.around(box_around(descent.theta(), descent.radius()), kHopWindow);
  Box window = box_around(descent.theta(), descent.radius(), kHopWindow);
  for (std::size_t k = 0; k < window.size(); ++k) {
    window[k] = window[k].within(stack.box(stack.levels() - 1)[k]).within(whole[k]);
  }
  descent.restart(search_window(fold, window, descent, tries, stream), whole);
  return holds_box(window, box_around(descent.theta(), descent.radius(), 0.5), whole);
}

}  // namespace

Point hop(FoldStack& stack, Descent descent, int tries, Stream& stream) {
  constexpr int kMaxMoves = 10;
  constexpr int kZooms = 3;
  if (stack.criterion(0).pairs() <= kFewPairs) {
    descent.narrow(3);
    hop_in_window(stack, descent, tries / 2, stream);
    descent.narrow(1.0 / 3);
  }
  // The window follows a minimum that lies at its edge.
  for (int move = 0; move <= kMaxMoves; ++move) {
    if (hop_in_window(stack, descent, tries, stream)) break;
  }
  for (int zoom = 0; zoom < kZooms; ++zoom) {
    descent.narrow(0.25);
    descent.rescale(6);  // As in a dive.
    hop_in_window(stack, descent, tries, stream);
  }
  return descent.theta();
}

}  // namespace bundlesim
