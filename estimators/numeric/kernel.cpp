#include "estimators/numeric/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bundlesim {
namespace {

/// In the order of KernelFamily.
std::vector<std::string> family_names() {
  return {"gaussian", "epanechnikov", "biweight", "triweight"};
}

/// The P that gives P(u²) · w(u) this order: for the Gaussian the Laguerre polynomial
/// L_{r−1}^{(1/2)}(u²/2), with r = order / 2, and for w = (1 − u²)^s the hypergeometric one,
/// F(1 − r, r + s + 1/2; 3/2; u²).
std::vector<double> polynomial_of_order(int order, int taper) {
  const int degree = order / 2 - 1;
  std::vector<double> polynomial{1};
  for (int k = 1; k <= degree; ++k) {
    const double compact = taper == 0 ? 1 : 2 * (degree + taper + k) + 1;
    polynomial.push_back(polynomial.back() * (k - 1 - degree) * compact / (k * (2.0 * k + 1)));
  }
  return polynomial;
}

/// ∫ u^(2j) w(u)^power du.
double even_moment(std::size_t j, int taper, int power) {
  const double x = static_cast<double>(j) + 0.5;
  if (taper == 0) return std::tgamma(x) * std::pow(2.0 / power, x);
  return std::tgamma(x) * std::tgamma(power * taper + 1) / std::tgamma(x + power * taper + 1);
}

/// ∫ u^(2j) P(u²) w(u) du.
double kernel_moment(const std::vector<double>& polynomial, std::size_t j, int taper) {
  double sum = 0;
  for (std::size_t k = 0; k < polynomial.size(); ++k)
    sum += polynomial[k] * even_moment(j + k, taper, 1);
  return sum;
}

/// Marron and Nolan's (∫K² / (∫u^order K)²)^(1 / (2 · order + 1)). Kernels whose widths are in
/// proportion to it strike the same balance of variance and squared bias.
double canonical_width(int order, int taper) {
  const std::vector<double> p = polynomial_of_order(order, taper);
  double roughness = 0;
  for (std::size_t j = 0; j < p.size(); ++j) {
    for (std::size_t k = 0; k < p.size(); ++k)
      roughness += p[j] * p[k] * even_moment(j + k, taper, 2);
  }
  return std::pow(roughness / std::pow(kernel_moment(p, order / 2, taper), 2),
                  1.0 / (2 * order + 1));
}

}  // namespace

OptionSpec kernel_option(const std::string& help) {
  return word_option("kernel", family_names(), help);
}

KernelFamily read_kernel(const Options& options) {
  const std::vector<std::string> names = family_names();
  return static_cast<KernelFamily>(std::ranges::find(names, options.word("kernel")) -
                                   names.begin());
}

Kernel::Kernel(int order, KernelFamily family)
    : taper(static_cast<int>(family)), polynomial(polynomial_of_order(order, taper)) {
  if (family == KernelFamily::kGaussian) {
    at_zero = std::numbers::inv_sqrtpi / std::numbers::sqrt2;
    for (int k = 1; k < order / 2; ++k) at_zero *= (k + 0.5) / k;
    return;
  }
  reach = canonical_width(order, taper) / canonical_width(order, 0);
  at_zero = 1 / (reach * kernel_moment(polynomial, 0, taper));
}

}  // namespace bundlesim
