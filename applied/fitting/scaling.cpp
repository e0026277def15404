#include "applied/fitting/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "applied/fitting/blocks.hpp"
#include "numerics/quantiles.hpp"

// The criteria are step functions, so a rounding error can break a tie and move an estimate. Each
// column is therefore counted in whole steps of its range, and multiplied by a factor with so few
// bits that the product is exact. Equal differences stay equal, and a change of units leaves the
// standardised column the same to the bit.
namespace bundlesim {
namespace {

/// Steps between 0 and 1 of the grid on which the values lie, as counts and prices in cents do. If
/// they lie on none, enough steps to lose nothing that matters.
double grid_steps(const Eigen::ArrayXXd& values) {
  constexpr double kMostGridSteps = 1e6;
  constexpr double kFineSteps = 0x1p32;
  double steps = 1;
  for (const double value : values.reshaped()) {
    // Each term of the continued fraction of a value off the grid refines the grid.
    double rest = value * steps;
    double previous = 0;
    double factor = 1;
    while (std::abs(std::remainder(value * steps * factor, 1.0)) > 1e-13 * steps * factor) {
      rest = 1 / (rest - std::floor(rest));
      previous = std::exchange(factor, std::floor(rest) * factor + previous);
      if (steps * factor > kMostGridSteps) return kFineSteps;
    }
    steps *= factor;
  }
  return steps;
}

double to_twenty_bits(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return std::ldexp(std::round(std::ldexp(fraction, 20)), exponent - 20);
}

/// Standardises columns that share a scale, at least one of which varies, and returns the scale.
double standardise_together(Eigen::ArrayXXd& columns, bool robust) {
  columns.rowwise() -= columns.colwise().minCoeff().eval();
  const double range = columns.maxCoeff();
  columns /= range;
  const double steps = grid_steps(columns);
  columns = (columns * steps).round();
  auto centres = columns.colwise().mean().eval();
  double variance =
      (columns.rowwise() - centres).square().sum() / static_cast<double>(columns.size());
  if (robust) {
    variance = 0;
    for (int j = 0; j < columns.cols(); ++j) {
      const std::vector<double> values(columns.col(j).begin(), columns.col(j).end());
      centres[j] = median_of(values);
      variance += std::pow(robust_scale(values), 2) / static_cast<double>(columns.cols());
    }
  }
  const double factor = to_twenty_bits(1 / std::sqrt(variance));
  columns = (columns.rowwise() - centres.round()) * factor;
  return range / steps / factor;
}

}  // namespace

double Scales::coefficient_factor(const Layout& layout, const Parameter& parameter) const {
  const int block = parameter.common ? layout.index_count() : parameter.index;
  const std::vector<double>& own = of[parameter.index];
  return (own.empty() ? 1 : own[0]) / of[block][parameter.column];
}

double Scales::of_covariate(const Layout& layout, const std::string& name) const {
  for (int b = 0; b < block_count(layout); ++b) {
    for (std::size_t k = 0; k < of[b].size(); ++k) {
      if (block_covariates(layout, b)[k].name == name) return of[b][k];
    }
  }
  return 1;
}

Sample winsorised(Sample sample) {
  for (int b = 0; b < block_count(sample.layout); ++b) {
    for (int k = 0; k < block_values(sample, b).cols(); ++k) {
      if (block_covariates(sample.layout, b)[k].discrete) continue;
      auto column = block_values(sample, b).col(k);
      const std::vector<double> values(column.begin(), column.end());
      const double median = median_of(values);
      const double reach = 5 * robust_scale(values);
      column = column.cwiseMax(median - reach).cwiseMin(median + reach);
    }
  }
  return sample;
}

Scales unit_scales(const Layout& layout) {
  Scales scales;
  for (int b = 0; b < block_count(layout); ++b) {
    scales.of.emplace_back(block_covariates(layout, b).size(), 1.0);
  }
  return scales;
}

Scales standardise(Sample& sample, bool robust) {
  Scales scales = unit_scales(sample.layout);
  for (int b = 0; b < block_count(sample.layout); ++b) {
    const std::vector<int> blocks = sharing_blocks(sample.layout, b);
    if (b != blocks.front()) continue;
    const int count = static_cast<int>(blocks.size());
    for (int k = 0; k < block_values(sample, b).cols(); ++k) {
      Eigen::ArrayXXd columns(sample.rows(), count);
      for (int j = 0; j < count; ++j) columns.col(j) = block_values(sample, blocks[j]).col(k);
      const double scale = standardise_together(columns, robust);
      for (int j = 0; j < count; ++j) {
        block_values(sample, blocks[j]).col(k) = columns.col(j);
        scales.of[blocks[j]][k] = scale;
      }
    }
  }
  return scales;
}

}  // namespace bundlesim
