#pragma once

#include <vector>

#include "estimators/numeric/columns.hpp"
#include "estimators/search/tile.hpp"

namespace bundlesim {

enum class LadLoss {
  kDebiased,  ///< q^D: a wrong sign costs 2|Δp|.
  kPlain,     ///< q: a wrong sign costs 2.
};

/// A prediction that a rule of the SignModel makes.
struct Prediction {
  int choice;
  /// +1 for I⁺, which says Δp ≥ 0, and −1 for I⁻.
  float sign;
};

/// The rows whose differences are LAD's pairs.
struct LadRows {
  /// The columns of the SignModel.
  Columns<float> z;
  /// The fitted probability of each choice.
  Columns<float> p;
  /// Whether two of those may differ by more than 1.
  bool beyond_one = false;
  /// How many times each row counts. A pair's losses are multiplied by both of its counts.
  Columns<float> counts;
  /// For each rule. One without any stands for a silent pattern, and costs `charge`.
  std::vector<std::vector<Prediction>> predictions;
  LadLoss loss = LadLoss::kDebiased;
  /// Units of loss for a unit of the criterion.
  float scale = 1;
  std::uint32_t charge = 0;
};

/// Appends to the tile each of `count` rows from `first`, less the row as far on from `base`. With
/// a `base_step` of 0, a whole vector of equal rows must stand at `base`, and serves for all.
void append_differences(const LadRows& rows, int base, int base_step, int first, int count,
                        Tile& tile);

}  // namespace bundlesim
