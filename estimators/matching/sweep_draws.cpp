#include "estimators/matching/sweep_draws.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "estimators/matching/brent_draws.hpp"
#include "estimators/matching/profile.hpp"
#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kLeastScoutedSegments = 500;

/// The maximum of one draw, whose segments are filled over `span`.
Point maximise_lane(const DrawnJumps& drawn, const DrawnSegments& segments, const SegmentSpan& span,
                    int lane, const Search& search) {
  std::vector<Profile::Segment> own(span.end - span.first);
  for (std::size_t s = span.first; s < span.end; ++s) {
    own[s - span.first] = {segments.sums(s)[lane], segments.peaks(s)[lane]};
  }
  Profile profile(drawn.jumps(), span.first, std::move(own), drawn.changes_of(lane));
  return profile.maximise(search).theta;
}

}  // namespace

std::vector<Point> maximise_draws(const Step& step, const Jumps& jumps, const Matching& matching,
                                  const Redraw& draws) {
  const auto total = static_cast<int>(draws.earlier.size());
  std::vector<Point> maxima(total);
  DrawnJumps drawn(step, jumps, matching, draws);
  const SegmentSpan whole = drawn.segments_in_range();
  const bool by_brent = draws.search.method == Search::Method::kBrent && jumps.size() > 0;
  // Scouts pay only where the work is large.
  const bool scouted =
      !by_brent && total >= 4 * kLanes && whole.end - whole.first >= kLeastScoutedSegments;
  std::optional<SweepWindow> window;
  for (int first = 0, count = 0; first < total; first += count) {
    count = scouted && !window ? kLanes : std::min(kSweepDraws, total - first);
    std::vector<int> batch(count);
    std::iota(batch.begin(), batch.end(), first);
    if (by_brent) {
      std::ranges::move(brent_maxima(drawn, batch, draws), &maxima[first]);
      continue;
    }
    drawn.select(batch);
    const DrawnSegments segments(whole, drawn.lanes());
    const auto fill = [&](const SegmentSpan& span) { drawn.summarise(span, segments); };
    SegmentSpan span = whole;
    Search search = draws.search;
    if (window) {
      span = window->sweep(segments, count, fill);
      const std::size_t size = jumps.segment_size();
      if (span.first > whole.first) search.range.lower = jumps.place(span.first * size);
      if (span.end < whole.end) search.range.upper = jumps.place(span.end * size - 1);
    } else {
      fill(whole);
      if (scouted) window.emplace(segments, count, whole);
    }
    in_parallel(0, count, [&](int lane) {
      maxima[first + lane] = maximise_lane(drawn, segments, span, lane, search);
    });
  }
  return maxima;
}

}  // namespace bundlesim
