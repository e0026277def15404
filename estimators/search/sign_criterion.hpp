#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "estimators/search/tile.hpp"
#include "model/fit.hpp"

namespace bundlesim {

/// A criterion of the form of SignModel, with its pairs. It keeps a reference to the model.
class SignCriterion {
 public:
  /// Writes the tile with this number, padded. Any number of threads may call it.
  using Generator = std::function<void(std::size_t, Tile&)>;

  /// The most memory that one fold takes.
  static constexpr std::size_t kMaxFoldBytes = std::size_t{128} << 20;

  /// Pairs in memory. The tiles are padded.
  SignCriterion(const SignModel& model, std::vector<Tile> tiles, std::int64_t constant = 0);
  /// Pairs made afresh at each use, since N²/2 of them need not fit in memory.
  SignCriterion(const SignModel& model, std::size_t pairs, Generator generator);

  const SignModel& model() const { return *model_; }
  std::size_t pairs() const { return pairs_; }
  /// What the pairs take in memory, or would.
  std::size_t bytes() const { return tile_count_ * tile_bytes(); }
  /// Empty where the pairs are generated.
  const std::vector<Tile>& tiles() const { return tiles_; }

  std::vector<std::int64_t> losses(const std::vector<Point>& points) const;
  std::vector<std::int64_t> losses_at(std::span<const Point* const> points) const;
  std::int64_t loss(const Point& point) const { return losses({point}).front(); }

  /// The change of the loss over each of so many equal parts of a line, as in `add_changes`.
  std::vector<std::int64_t> changes(const Point& from, const Point& to, std::size_t parts) const;

  /// The blur over a box. A fold on any box that holds it gives the same, but for rounding.
  Blurred blurred(const Box& box) const;

  /// Visits every `stride`th tile, in order.
  void visit_tiles(std::size_t stride, const std::function<void(const Tile&)>& visit) const;

  /// About what share of the pairs `fold` would keep, from a few tiles.
  double share_in_play(const Box& box) const;

  /// A criterion equal to this one within the box. It keeps the pairs in play, whose loss can vary
  /// there, and sums the others into a constant. Nothing if it takes more than `max_bytes`.
  std::optional<SignCriterion> fold(const Box& box, std::size_t max_bytes = kMaxFoldBytes) const;

 private:
  std::size_t tile_bytes() const;
  /// Threads take runs of tiles that are fixed, so that a fold is the same on any number of them.
  std::size_t runs() const;
  void visit_run(std::size_t run, const std::function<void(const Tile&)>& visit) const;
  void visit_range(std::size_t first, std::size_t end, std::size_t stride,
                   const std::function<void(const Tile&)>& visit) const;

  const SignModel* model_;
  std::vector<Tile> tiles_;
  Generator generator_;
  std::size_t pairs_ = 0;
  std::size_t tile_count_ = 0;
  std::int64_t constant_ = 0;
};

/// The criterion along one coefficient, in the estimator's units: `value` at θ, and `unit` more
/// for each unit of loss.
Curve trace_curve(const SignCriterion& criterion, const Point& theta, int coefficient,
                  const Range& range, double value, double unit);

}  // namespace bundlesim
