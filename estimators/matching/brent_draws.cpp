#include "estimators/matching/brent_draws.hpp"

#include <algorithm>
#include <array>

#include "estimators/numeric/parallel.hpp"
#include "estimators/search/brent.hpp"

namespace bundlesim {
namespace {

/// So many are swept at a time, which bounds the memory for their sums.
constexpr std::size_t kSegmentsAtOnce = 512;

class BrentDraws {
 public:
  BrentDraws(DrawnJumps& drawn, const std::vector<int>& draws, const Redraw& redraw)
      : drawn_(drawn),
        first_draw_(draws.front()),
        searches_(draws.size(), Brent(redraw.search.range)),
        whole_(drawn.segments_in_range()),
        starts_(make_aligned<double>((whole_.end - whole_.first + 1) * draws.size())) {
    // A panel has about as many people as jumps: to pick out counts costs more than it saves.
    const bool probed = !redraw.rule.panel;
    const std::size_t origin = probed ? probe_of(first_draw_).segment : whole_.first;
    std::fill_n(&start(origin, first_draw_), draws.size(), 0.0);
    search(draws, {origin, origin}, probed ? SegmentSpan{origin, origin} : whole_);
  }

  std::vector<Point> maxima() const {
    std::vector<Point> points;
    points.reserve(searches_.size());
    for (const Brent& brent : searches_) points.push_back({brent.point()});
    return points;
  }

 private:
  Brent& search_of(int draw) { return searches_[draw - first_draw_]; }

  Jumps::End probe_of(int draw) {
    return drawn_.jumps().locate(drawn_.jumps().count_below(search_of(draw).point()));
  }

  double& start(std::size_t segment, int draw) {
    return starts_[(segment - whole_.first) * searches_.size() + (draw - first_draw_)];
  }

  /// Carries the selected draws' levels from the start of one segment to that of another.
  void sweep(const std::vector<int>& draws, std::size_t from, std::size_t to) {
    const bool rightwards = from < to;
    while (from != to) {
      const SegmentSpan span = rightwards
                                   ? SegmentSpan{from, std::min(to, from + kSegmentsAtOnce)}
                                   : SegmentSpan{from - std::min(from - to, kSegmentsAtOnce), from};
      const DrawnSegments segments(span, drawn_.lanes());
      drawn_.summarise(span, segments);
      for (std::size_t left = span.end - span.first; left > 0; --left) {
        const std::size_t next = rightwards ? from + 1 : from - 1;
        const float* sums = segments.sums(std::min(from, next));
        const double sign = rightwards ? 1 : -1;
        const double* before = &start(from, first_draw_);
        double* after = &start(next, first_draw_);
        for (const int draw : draws) {
          after[draw - first_draw_] = before[draw - first_draw_] + sign * *sums++;
        }
        from = next;
      }
    }
  }

  /// The draws have been swept over `swept`, and are now over `wanted` too.
  void search(const std::vector<int>& draws, const SegmentSpan& swept, const SegmentSpan& wanted) {
    drawn_.select(draws);
    sweep(draws, swept.first, wanted.first);
    sweep(draws, swept.end, wanted.end);
    in_parallel(0, static_cast<int>(draws.size()), [&](int lane) {
      OpenSegment open(drawn_.jumps(), drawn_.changes_of(lane));
      for (Brent& brent = search_of(draws[lane]); !brent.done();) {
        const auto [segment, count] = probe_of(draws[lane]);
        if (segment < wanted.first || segment > wanted.end) break;
        brent.tell(-(start(segment, draws[lane]) + open.sum(segment, count)));
      }
    });
    std::array<std::vector<int>, 2> waiting;
    SegmentSpan wider = wanted;
    for (const int draw : draws) {
      if (search_of(draw).done()) continue;
      const std::size_t segment = probe_of(draw).segment;
      waiting[segment < wanted.first ? 0 : 1].push_back(draw);
      wider = {std::min(wider.first, segment), std::max(wider.end, segment)};
    }
    if (!waiting[0].empty()) search(waiting[0], wanted, {wider.first, wanted.end});
    if (!waiting[1].empty()) search(waiting[1], wanted, {wanted.first, wider.end});
  }

  DrawnJumps& drawn_;
  int first_draw_;
  std::vector<Brent> searches_;
  SegmentSpan whole_;
  /// Segment by segment, each draw's criterion at its start, but for a constant.
  Aligned<double> starts_;
};

}  // namespace

std::vector<Point> brent_maxima(DrawnJumps& drawn, const std::vector<int>& draws,
                                const Redraw& redraw) {
  return BrentDraws(drawn, draws, redraw).maxima();
}

}  // namespace bundlesim
