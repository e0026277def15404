#pragma once

#include "estimators/search/sign_criterion.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// A few pairs that stand for all. A pair is taken with a chance in proportion to its losses, which
/// are divided by that chance. The heaviest pairs are therefore all there, as they are.
struct Sketch {
  SignCriterion criterion;
  /// The whole criterion is about this many times the sketch's, but for a constant.
  double scale = 1;
  /// The valley of the whole criterion is about this many times as wide as the sketch's. Over a
  /// distance δ a criterion rises as nδ² and its noise is √(nδ), so the width falls as the cube
  /// root of the number of pairs.
  double narrowing = 1;
};

/// The mean of the pairs' losses, each weighted by itself, so that negligible pairs do not count.
double typical_pair_loss(const SignCriterion& criterion);

/// A sketch of at most about `count` pairs.
Sketch sketch_of(const SignCriterion& criterion, std::size_t count, Stream& stream);

}  // namespace bundlesim
