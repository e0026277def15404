#include "estimators/matching/sweep_window.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace bundlesim {
namespace {

constexpr int kWindowBlocks = 48;
/// A rise is out of reach when it lies so many of the scouts' standard deviations above their mean.
constexpr double kOutOfReach = 6;

/// Each draw's criterion over a block of segments, from 0 at its start.
struct BlockProfile {
  BlockProfile(const DrawnSegments& draws, int count, const SegmentSpan& span)
      : sum(Eigen::ArrayXd::Zero(count)), peak(Eigen::ArrayXd::Constant(count, -HUGE_VAL)) {
    for (std::size_t s = span.first; s < span.end; ++s) {
      peak = peak.max(sum + Eigen::ArrayXf::Map(draws.peaks(s), count).cast<double>());
      sum += Eigen::ArrayXf::Map(draws.sums(s), count).cast<double>();
    }
  }

  Eigen::ArrayXd sum;
  /// −∞ if the block is within one tie.
  Eigen::ArrayXd peak;
};

double out_of_reach(const Eigen::ArrayXd& rises) {
  const double mean = rises.mean();
  return mean + kOutOfReach * std::sqrt((rises - mean).square().mean());
}

}  // namespace

SweepWindow::SweepWindow(const DrawnSegments& scouts, int count, const SegmentSpan& whole)
    : rise_left_(kWindowBlocks + 1), rise_right_(kWindowBlocks + 1) {
  for (std::size_t b = 0; b <= kWindowBlocks; ++b) {
    edges_.push_back(whole.first + (whole.end - whole.first) * b / kWindowBlocks);
  }
  Eigen::ArrayXXd levels = Eigen::ArrayXXd::Zero(count, kWindowBlocks + 1);
  Eigen::ArrayXXd peaks(count, kWindowBlocks);
  for (int b = 0; b < kWindowBlocks; ++b) {
    const BlockProfile profile(scouts, count, block(b));
    levels.col(b + 1) = levels.col(b) + profile.sum;
    peaks.col(b) = levels.col(b) + profile.peak.max(profile.sum).max(0.0);
    if (peaks.col(b).sum() > peaks.col(top_).sum()) top_ = b;
  }
  for (int edge = 0; edge <= kWindowBlocks; ++edge) {
    for (int b = 0; b < kWindowBlocks; ++b) {
      double& rise = (b < edge ? rise_left_ : rise_right_)[edge];
      rise = std::max(rise, out_of_reach(peaks.col(b) - levels.col(edge)));
    }
  }
}

SegmentSpan SweepWindow::sweep(const DrawnSegments& draws, int count,
                               const std::function<void(const SegmentSpan&)>& fill) const {
  // The window has the blocks from `first` up to `end`, and these levels at its two ends.
  int first = top_;
  int end = top_;
  Eigen::ArrayXd left = Eigen::ArrayXd::Zero(count);
  Eigen::ArrayXd right = left;
  Eigen::ArrayXd best = Eigen::ArrayXd::Constant(count, -HUGE_VAL);
  for (;;) {
    // By how much the draw that has fallen least is short of safety.
    const double short_left = first == 0 ? -1 : rise_left_[first] - (best - left).minCoeff();
    const double short_right =
        end == kWindowBlocks ? -1 : rise_right_[end] - (best - right).minCoeff();
    if (short_left < 0 && short_right < 0) return {edges_[first], edges_[end]};
    const bool leftwards = short_left > short_right;
    const int b = leftwards ? --first : end++;
    fill(block(b));
    const BlockProfile profile(draws, count, block(b));
    if (leftwards) left -= profile.sum;
    // A peak in an outermost block may lie beyond the range.
    if (b > 0 && b + 1 < kWindowBlocks) best = best.max((leftwards ? left : right) + profile.peak);
    if (!leftwards) right += profile.sum;
  }
}

}  // namespace bundlesim
