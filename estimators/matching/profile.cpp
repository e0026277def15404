#include "estimators/matching/profile.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/numeric/parallel.hpp"
#include "estimators/search/brent.hpp"

namespace bundlesim {
namespace {

std::vector<Profile::Segment> summarise(const Jumps& jumps, const double* weights) {
  std::vector<Profile::Segment> segments(jumps.segments());
  const std::size_t size = jumps.segment_size();
  in_parallel(tbb::blocked_range<std::size_t>(0, segments.size(), 128), [&](const auto& part) {
    for (std::size_t s = part.begin(); s < part.end(); ++s) {
      double sum = 0;
      double peak = -HUGE_VAL;
      for (std::size_t i = s * size, end = std::min(jumps.size(), i + size); i < end; ++i) {
        jumps.prefetch_weight(i, weights);
        sum += jumps.change(i) * weights[jumps.pair(i)];
        if (!jumps.tied(i)) peak = std::max(peak, sum);
      }
      segments[s] = {sum, peak};
    }
  });
  return segments;
}

}  // namespace

Profile::Profile(const Jumps& jumps, std::size_t first_segment, std::vector<Segment> segments,
                 OpenSegment::Changes changes)
    : jumps_(jumps),
      first_segment_(first_segment),
      segments_(std::move(segments)),
      starts_(segments_.size()),
      open_(jumps, std::move(changes)) {
  double total = 0;
  for (std::size_t s = 0; s < segments_.size(); ++s) {
    starts_[s] = total;
    total += segments_[s].sum;
  }
}

Profile::Profile(const Jumps& jumps, const PairWeights& weights)
    : Profile(jumps, 0, summarise(jumps, weights.get()),
              [&](std::size_t first, std::size_t count, double* out) {
                for (std::size_t i = first; i < first + count; ++i) {
                  *out++ = jumps.change(i) * weights[jumps.pair(i)];
                }
              }) {}

double Profile::at(double x) {
  const auto [segment, count] = jumps_.locate(jumps_.count_below(x));
  return count == 0 ? 0 : starts_[segment - first_segment_] + open_.sum(segment, count);
}

double Profile::level(std::size_t position) {
  if (position == 0) return 0;
  const auto [segment, count] = jumps_.locate(position);
  open_.open_whole(segment);
  return starts_[segment - first_segment_] + open_.sum(segment, count);
}

std::size_t Profile::best_position(std::size_t first, std::size_t last) {
  // Segments wholly within the positions answer by their peaks. Those at the ends are opened only
  // if theirs are as high.
  const std::size_t size = jumps_.segment_size();
  const std::size_t begin = blocks_of(first, size);
  const std::size_t end = std::max(begin, last / size);
  std::size_t highest = end;
  double inner = -HUGE_VAL;
  for (std::size_t s = begin; s < end; ++s) {
    if (peak(s) <= inner) continue;
    inner = peak(s);
    highest = s;
  }
  std::size_t best = first;
  double top = -HUGE_VAL;
  const auto scan = [&](std::size_t from, std::size_t up_to) {
    for (std::size_t position = from; position <= up_to; ++position) {
      if (!exists(position) || level(position) <= top) continue;
      best = position;
      top = level(position);
    }
  };
  if (first == 0 || peak(begin - 1) >= inner) scan(first, std::min(last, begin * size));
  if (inner > top) scan(highest * size + 1, (highest + 1) * size);
  if (end * size < last && peak(end) >= inner) scan(end * size + 1, last);
  return best;
}

Range Profile::best_plateau(const Range& range) {
  std::size_t first = jumps_.count_below(std::nextafter(range.lower, HUGE_VAL));
  while (!exists(first)) ++first;
  std::size_t last = std::max(first, jumps_.count_below(range.upper));
  while (!exists(last)) --last;
  const std::size_t best = best_position(first, last);

  // The plateau runs on over jumps that cancel or are too small to change the sum.
  const double negligible = 1e-15 * std::abs(level(best));
  const auto extend = [&](std::size_t limit) {
    std::size_t reached = best;
    double moved = 0;
    for (std::size_t position = best; position != limit;) {
      moved += open_.change(limit < best ? --position : position++);
      if (!exists(position)) continue;
      if (std::abs(moved) > negligible) break;
      reached = position;
    }
    return reached;
  };
  const std::size_t from = extend(first);
  const std::size_t to = extend(last);
  return {from == first ? range.lower : jumps_.place(from - 1),
          to == last ? range.upper : jumps_.place(to)};
}

Optimum Profile::maximise(const Search& search) {
  if (search.method == Search::Method::kBrent && jumps_.size() > 0) {
    Brent brent(search.range);
    while (!brent.done()) brent.tell(-at(brent.point()));
    const double x = brent.point();
    return {{x}, {{x - 2 * Brent::kTolerance, x + 2 * Brent::kTolerance}}};
  }
  const Range plateau = best_plateau(search.range);
  return {{plateau.middle()}, {plateau}};
}

}  // namespace bundlesim
