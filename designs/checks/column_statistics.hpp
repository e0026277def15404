#pragma once

#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {

inline double value_at_share(std::vector<double> values, double share) {
  return quantile_of(std::move(values), share, QuantileRank::kWhole);
}

}  // namespace bundlesim
