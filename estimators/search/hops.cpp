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

/// θ, or a better point anywhere in the range along one coefficient. Only with few pairs is a
/// distant valley likely to be about as deep, so that a sketch may have chosen the wrong one.
Point look_afar(const SignCriterion& criterion, const Box& whole, const Point& theta) {
  constexpr std::size_t kFewPairs = 1 << 17;
  if (criterion.pairs() > kFewPairs) return theta;
  std::vector<Point> points(theta.size() + 1, theta);
  for (std::size_t k = 0; k < theta.size(); ++k) {
    points[k + 1][k] = scan_line(criterion, theta, static_cast<int>(k), whole[k]);
  }
  const std::vector<std::int64_t> losses = criterion.losses(points);
  return points[std::ranges::min_element(losses) - losses.begin()];
}

bool holds_box(const Box& window, const Box& box, const Box& whole) {
  for (std::size_t k = 0; k < box.size(); ++k) {
    if (!window[k].holds(box[k].within(whole[k]))) return false;
  }
  return true;
}

}  // namespace

Point hop(FoldStack& stack, Descent descent, int tries, Stream& stream) {
  constexpr int kWindows = 4;
  constexpr int kMaxMoves = 10;
  const Box whole = stack.box(0);
  for (int done = 0, moves = 0; done < kWindows;) {
    const SignCriterion& fold =
        stack.around(box_around(descent.theta(), descent.radius()), kHopWindow);
    Box window = box_around(descent.theta(), descent.radius(), kHopWindow);
    for (std::size_t k = 0; k < window.size(); ++k) {
      window[k] = window[k].within(stack.box(stack.levels() - 1)[k]).within(whole[k]);
    }
    descent.restart(search_window(fold, window, descent, tries, stream), whole);
    if (done == 0 && ++moves <= kMaxMoves) {
      // The first window moves to a better valley, and follows a minimum that lies at its edge.
      descent.restart(look_afar(stack.criterion(0), whole, descent.theta()), whole);
      if (!holds_box(window, box_around(descent.theta(), descent.radius(), 0.5), whole)) continue;
    }
    descent.narrow(0.25);
    descent.rescale(6);
    ++done;
  }
  return descent.theta();
}

}  // namespace bundlesim
