#include "applied/calibration/round_units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "applied/fitting/blocks.hpp"

namespace bundlesim {

Scales to_round_units(Sample& sample, std::vector<Coefficient>& coefficients) {
  Sample standard = sample;
  Scales units = standardise(standard, true);
  for (int block = 0; block < block_count(sample.layout); ++block) {
    for (int k = 0; k < block_values(sample, block).cols(); ++k) {
      const auto is_indicator = [&](int b) {
        const Eigen::ArrayXd values = block_values(sample, b).col(k);
        return (values == 0 || values == 1).all();
      };
      double& unit = units.of[block][k];
      const bool stays = (unit > 0.2 && unit < 5) ||
                         std::ranges::all_of(sharing_blocks(sample.layout, block), is_indicator);
      unit = stays ? 1 : std::pow(10, std::round(std::log10(unit)));
    }
  }
  for (int block = 0; block < block_count(sample.layout); ++block) {
    Eigen::MatrixXd& values = block_values(sample, block);
    for (int k = 0; k < values.cols(); ++k) values.col(k) /= units.of[block][k];
  }
  for (Coefficient& c : coefficients) {
    c.estimate.value /= units.coefficient_factor(sample.layout, c.parameter);
  }
  return units;
}

std::string units_suffix(double divisor) {
  const auto zeros = static_cast<int>(std::lround(std::abs(std::log10(divisor))));
  if (zeros == 0) return "";
  const std::string power = zeros > 6 ? fmt::format("1e{}", zeros) : "1" + std::string(zeros, '0');
  return "_in_" + power + (divisor > 1 ? "s" : "ths");
}

double box_widening(Sample sample) {
  const Scales scales = standardise(sample, true);
  double widest = 1;
  for (const Parameter& parameter : parameters_of(sample.layout)) {
    widest = std::max(widest, scales.coefficient_factor(sample.layout, parameter));
  }
  return std::round(widest);
}

}  // namespace bundlesim
