#include "estimators/search/line_search.hpp"

#include <algorithm>
#include <cmath>

namespace bundlesim {
namespace {

/// A place on the line where a pair's loss changes.
struct LossJump {
  double at;
  std::int64_t change;
};

struct Crossing {
  double at;
  int index;
};

std::int64_t pair_loss(const SignModel& model, const Tile& tile, int pair, Signs signs) {
  std::int64_t loss = 0;
  for (int rule = 0; rule < model.rule_count(); ++rule) {
    loss += (signs & model.rules[rule]) == 0 ? tile.loss(rule)[pair] : 0;
  }
  return loss;
}

/// The pair's signs at the lower end of the range, and where each changes within it.
Signs find_crossings(const SignModel& model, const Tile& tile, int pair, const Point& theta,
                     int coefficient, const Range& range, std::vector<Crossing>& crossings) {
  Signs signs = 0;
  int column = 0;
  for (int k = 0; k < model.indices(); ++k) {
    double level = tile.z(column++)[pair];
    double slope = 0;
    for (const int c : model.coefficients[k]) {
      const double z = tile.z(column++)[pair];
      if (c == coefficient) {
        slope = z;
      } else {
        level += z * theta[c];
      }
    }
    if (slope != 0) {
      const double root = -level / slope;
      level = root <= range.lower ? slope : -slope;
      if (root > range.lower && root < range.upper) crossings.push_back({root, k});
    }
    signs |= level > 0 ? above_zero(k) : level < 0 ? below_zero(k) : 0;
  }
  return signs;
}

std::vector<LossJump> loss_jumps(const SignCriterion& criterion, const Point& theta,
                                 int coefficient, const Range& range) {
  const SignModel& model = criterion.model();
  Box line;
  for (const double x : theta) line.push_back({x, x});
  line[coefficient] = range;
  const SignCriterion folded = criterion.fold(line, SIZE_MAX).value();

  std::vector<LossJump> jumps;
  std::vector<Crossing> crossings;
  for (const Tile& tile : folded.tiles()) {
    for (int pair = 0; pair < tile.count; ++pair) {
      crossings.clear();
      Signs signs = find_crossings(model, tile, pair, theta, coefficient, range, crossings);
      std::ranges::sort(crossings, {}, &Crossing::at);
      std::int64_t loss = pair_loss(model, tile, pair, signs);
      for (const Crossing& crossing : crossings) {
        signs ^= above_zero(crossing.index) | below_zero(crossing.index);
        const std::int64_t next = pair_loss(model, tile, pair, signs);
        if (next != loss) jumps.push_back({crossing.at, next - loss});
        loss = next;
      }
    }
  }
  std::ranges::sort(jumps, {}, &LossJump::at);
  return jumps;
}

std::vector<std::int64_t> changes_along(const SignCriterion& criterion, const Point& theta,
                                        int coefficient, const Range& range) {
  Point from = theta;
  Point to = theta;
  from[coefficient] = range.lower;
  to[coefficient] = range.upper;
  constexpr std::size_t kPairsPerPart = 8, kLeastParts = 256, kMostParts = 8192;
  const std::size_t parts = std::clamp(criterion.pairs() / kPairsPerPart, kLeastParts, kMostParts);
  return criterion.changes(from, to, parts);
}

/// The part of `range` whose loss is within the noise of the least, given the changes along it.
Range valley_in(const std::vector<std::int64_t>& changes, const Range& range) {
  constexpr double kDeviations = 2.5;
  std::vector<double> loss{0};
  std::vector<double> variance{0};
  loss.reserve(changes.size() + 1);
  variance.reserve(changes.size() + 1);
  double last = 0;
  for (const std::int64_t whole : changes) {
    const auto change = static_cast<double>(whole);
    loss.push_back(loss.back() + change);
    // Neighbours share the slope, so their difference is noise alone.
    variance.push_back(variance.back() + (change - last) * (change - last) / 2);
    last = change;
  }
  const auto least = static_cast<std::size_t>(std::ranges::min_element(loss) - loss.begin());
  const auto inside = [&](std::size_t i) {
    return loss[i] - loss[least] <=
           kDeviations * std::sqrt(std::abs(variance[i] - variance[least]));
  };
  std::size_t low = 0;
  std::size_t high = changes.size();
  while (!inside(low)) ++low;
  while (!inside(high)) --high;
  const double part = range.width() / static_cast<double>(changes.size());
  return Range{range.lower + part * (static_cast<double>(low) - 1),
               range.lower + part * (static_cast<double>(high) + 1)}
      .within(range);
}

/// Searches the widest fold with few pairs, and wider ones while the plateau runs to its edge.
LineMinimum search_line(const FoldStack& stack, const Point& theta, int k) {
  constexpr std::size_t kManyPairs = 5000;
  int level = 0;
  while (level < stack.level_of(theta) && stack.criterion(level).pairs() > kManyPairs) ++level;
  const Range& whole = stack.box(0)[k];
  for (;; --level) {
    const Range window = stack.box(level)[k].within(whole);
    const LineMinimum found = line_minimum(stack.criterion(level), theta, k, window);
    const bool cut_below = found.plateau.lower == window.lower && window.lower != whole.lower;
    const bool cut_above = found.plateau.upper == window.upper && window.upper != whole.upper;
    if (!cut_below && !cut_above) return found;
  }
}

}  // namespace

LineMinimum line_minimum(const SignCriterion& criterion, const Point& theta, int coefficient,
                         const Range& range) {
  // Covariates are floats here, so jumps closer than this may be one jump in the data.
  const auto together = [](double a, double b) { return b - a <= 5e-7 * std::abs(a); };
  const std::vector<LossJump> jumps = loss_jumps(criterion, theta, coefficient, range);
  const double start = theta[coefficient];
  const auto distance = [&](const Range& r) { return std::max(r.lower - start, start - r.upper); };

  Range best;
  std::int64_t least = INT64_MAX;
  std::int64_t at_start = 0;
  std::int64_t loss = 0;
  double from = range.lower;
  const auto close_plateau = [&](double to) {
    const Range plateau{from, to};
    if (from <= start) at_start = loss;
    if (loss < least || (loss == least && distance(plateau) < distance(best))) {
      least = loss;
      best = plateau;
    }
  };
  for (std::size_t first = 0, last = 0; first < jumps.size(); first = ++last) {
    std::int64_t change = jumps[first].change;
    while (last + 1 < jumps.size() && together(jumps[last].at, jumps[last + 1].at)) {
      change += jumps[++last].change;
    }
    if (change == 0) continue;
    close_plateau(jumps[first].at);
    from = jumps[last].at;
    loss += change;
  }
  close_plateau(range.upper);
  return {best, at_start - least};
}

Optimum polish(const FoldStack& stack, const Point& start) {
  constexpr int kMaxRounds = 20;
  const int dimension = static_cast<int>(start.size());
  Optimum optimum{start, Box(dimension)};
  // Ends once every coefficient has been searched since the last gain.
  for (int turn = 0, settled = 0; settled < dimension && turn < kMaxRounds * dimension; ++turn) {
    const int k = turn % dimension;
    const auto [plateau, gain] = search_line(stack, optimum.theta, k);
    optimum.theta[k] = plateau.middle();
    optimum.plateau[k] = plateau;
    settled = gain > 0 ? 1 : settled + 1;
  }
  optimum.loss = stack.criterion(stack.level_of(optimum.theta)).loss(optimum.theta);
  return optimum;
}

double scan_line(const SignCriterion& criterion, const Point& theta, int coefficient,
                 const Range& range) {
  const std::vector<std::int64_t> changes = changes_along(criterion, theta, coefficient, range);
  const std::size_t parts = changes.size();
  // The first run of parts that end at the least loss.
  std::size_t first = 0;
  std::int64_t least = INT64_MAX;
  std::int64_t loss = 0;
  for (std::size_t part = 0; part + 1 < parts; ++part) {
    loss += changes[part];
    first = loss < least ? part : first;
    least = std::min(least, loss);
  }
  std::size_t last = first;
  while (last + 2 < parts && changes[last + 1] == 0) ++last;
  return std::lerp(range.lower, range.upper,
                   static_cast<double>(first + last + 2) / static_cast<double>(2 * parts));
}

double valley_radius(const SignCriterion& criterion, const Point& theta, int coefficient,
                     const Range& range) {
  // A valley that is a small part of the window is measured again, in a window that fits it.
  constexpr int kMaxZooms = 6, kSmallPart = 16;
  Range window = range;
  for (int zoom = 1;; ++zoom) {
    const Range valley = valley_in(changes_along(criterion, theta, coefficient, window), window);
    const double width = valley.width();
    if (zoom == kMaxZooms || kSmallPart * width >= window.width()) return width / 2;
    window = Range{valley.lower - 2 * width, valley.upper + 2 * width}.within(range);
  }
}

}  // namespace bundlesim
