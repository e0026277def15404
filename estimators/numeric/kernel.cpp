#include "estimators/numeric/kernel.hpp"

#include <cmath>
#include <numbers>

namespace bundlesim {

// The kernel of order 2r is φ(u) times the Laguerre polynomial L_{r−1}^{(1/2)}(u²/2).
Kernel::Kernel(int order) : at_zero(std::numbers::inv_sqrtpi / std::numbers::sqrt2), polynomial{1} {
  const int degree = order / 2 - 1;
  for (int k = 1; k <= degree; ++k) {
    at_zero *= (k + 0.5) / k;
    polynomial.push_back(polynomial.back() * (k - 1 - degree) / (k * (2.0 * k + 1)));
  }
}

}  // namespace bundlesim
