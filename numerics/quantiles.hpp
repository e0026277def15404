#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace bundlesim {

/// The rank of the quantile p among n values: 1 + (n − 1)p, which is R's default, or (n + 1)p
/// (Hyndman and Fan's types 7 and 6), or 1 + ⌊np⌋, which is always that of one of the values.
enum class QuantileRank { kType7, kType6, kWhole };

/// Of at least one value, in any order. It interpolates between ranks.
double quantile_of(std::vector<double> values, double p, QuantileRank rank = QuantileRank::kType7);
inline double median_of(std::vector<double> values) { return quantile_of(std::move(values), 0.5); }
/// The least value with at least this share of the weight at or below it. 0 if there is none.
double weighted_quantile(const Eigen::VectorXd& values, const Eigen::VectorXd& weights,
                         double share);

/// For each value, the number of smaller ones plus half the number of equal ones, itself included.
std::vector<double> mid_ranks(std::span<const double> values);

/// min(sd, IQR/1.349, 1.4826 · MAD): the sd of normal data, which a few outliers do not move.
/// Where a third of the values sit at the median, the IQR and the MAD shrink towards zero. The MAD
/// of the other values, times the root of their share, then stands in for both. So it is 0 only
/// for values that are all equal.
double robust_scale(std::span<const double> values);

}  // namespace bundlesim
