#pragma once

#include <vector>

#include "estimators/numeric/columns.hpp"

namespace bundlesim {

inline constexpr int kMaxKernelOrder = 16;

/// The Gaussian kernel of an even order: K(u) = at_zero · P(u²) · exp(−u²/2), with P(0) = 1.
struct Kernel {
  explicit Kernel(int order);

  double at_zero = 0;
  /// The coefficients of P, from the constant up.
  std::vector<double> polynomial;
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
