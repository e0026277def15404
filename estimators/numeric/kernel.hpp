#pragma once

#include <string>
#include <vector>

#include "estimators/numeric/columns.hpp"
#include "model/options.hpp"

namespace bundlesim {

inline constexpr int kMaxKernelOrder = 16;

enum class KernelFamily { kGaussian, kEpanechnikov, kBiweight, kTriweight };

/// The option "kernel".
OptionSpec kernel_option(const std::string& help);
KernelFamily read_kernel(const Options& options);

/// A kernel of an even order: K(u) = at_zero · P(v²) · w(v), with v = u / reach and P(0) = 1. The
/// Gaussian's w is exp(−v²/2). The others' is (1 − v²)^taper for |v| < 1, and their reach is such
/// that a bandwidth smooths about as much as with the Gaussian of their order.
struct Kernel {
  explicit Kernel(int order, KernelFamily family = KernelFamily::kGaussian);

  /// 0 for the Gaussian.
  int taper;
  /// The coefficients of P, from the constant up.
  std::vector<double> polynomial;
  double reach = 1;
  double at_zero = 0;
};

/// out[i] = scale · Π_k K(u[k][first + i] − u[k][centre]) / K(0), for i < count. A product under
/// about 1e-130 counts as 0.
void kernel_products(const Kernel& kernel, const Columns<double>& u, int centre, int first,
                     int count, double scale, double* out);

/// Σ a[i] · b[i], rounded the same way on every target that has a fused multiply-add.
double dot(const double* a, const double* b, int count);

/// Σ weights[i] · sgn(centre − values[i]), rounded the same way on every target.
double signed_sum(const double* weights, double centre, const double* values, int count);

}  // namespace bundlesim
