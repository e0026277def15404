#pragma once

#include <functional>
#include <vector>

#include "model/sample.hpp"

/// The paper's formulas as they stand, slowly. They share no code with the estimators.
namespace bundlesim::testing {

/// A kernel of order 2, 4 or 6: the Gaussian, or (1 − v²)^taper times a polynomial, with v = u /
/// reach.
double literal_kernel(int order, double u, int taper = 0, double reach = 1);
double literal_sd(const std::vector<double>& values);

/// A step of MRC or MS.
struct LiteralStep {
  /// The index of a bundle, or −1 for β.
  int bundle = -1;
  int order = 2;
  /// h/σ̂.
  double factor = 1;
  /// For each index, the free coefficients with which MRC matches it in a later step: those that
  /// set the bandwidths, and those of the draw.
  std::vector<std::vector<double>> estimated{};
  std::vector<std::vector<double>> drawn{};
  /// The weight of a pair, by its two people.
  std::function<double(int, int)> weight = [](int, int) { return 1.0; };
  int taper = 0;
  double reach = 1;
};

/// Σ weight · sgn(Δz'θ), with the pairs listed once.
class LiteralRank {
 public:
  LiteralRank(const Sample& sample, const LiteralStep& step);

  double operator()(const std::vector<double>& theta) const;
  /// With one coefficient: the greatest value between any two jumps in the range.
  double maximum(double lower, double upper) const;
  double total_weight() const;

 private:
  struct Pair {
    double weight;
    std::vector<double> gap;
  };
  std::vector<Pair> pairs_;
};

/// The sum of q^D, or of q, over pairs and choices. θ is in the order of `parameters_of`, and ρ_b
/// is 0 where θ ends before it.
double literal_lad(const Sample& sample, const Eigen::MatrixXd& fitted,
                   const std::vector<double>& theta, bool debiased);

}  // namespace bundlesim::testing
