#include <algorithm>
#include <array>
#include <numeric>

#include "estimators/numeric/kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/numeric/kernel_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bundlesim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, kLanes>;
using DoubleVector = hn::Vec<Doubles>;
constexpr int kWidth = hn::MaxLanes(Doubles());

/// A kDegree from 0 up is that of the kernel's polynomial, known at compile time.
template <bool kTapered, int kDegree>
void products_of_degree(const Kernel& kernel, const Columns<double>& u, int centre, int first,
                        int count, double scale, double* HWY_RESTRICT out) {
  const Doubles d;
  const int degree = kDegree >= 0 ? kDegree : static_cast<int>(kernel.polynomial.size()) - 1;
  const double* polynomial = kernel.polynomial.data();
  const auto far = hn::Set(d, 600.0);  // Keeps subnormal numbers, which are slow, out of the sums.
  const auto one = hn::Set(d, 1.0);
  const auto per_reach = hn::Set(d, 1 / (kernel.reach * kernel.reach));
  for (int i = 0; i < count; i += kWidth) {
    auto distance = hn::Zero(d);
    auto inside = one;
    auto product = hn::Set(d, scale);
    for (int k = 0; k < u.count(); ++k) {
      const auto gap = hn::Sub(hn::LoadU(d, u[k] + first + i), hn::Set(d, u[k][centre]));
      auto square = hn::Mul(gap, gap);
      if constexpr (kTapered) {
        square = hn::Min(hn::Mul(square, per_reach), one);
        inside = hn::Mul(inside, hn::Sub(one, square));
      } else {
        distance = hn::Add(distance, square);
      }
      auto factor = hn::Set(d, polynomial[degree]);
      for (int power = degree - 1; power >= 0; --power) {
        factor = hn::MulAdd(factor, square, hn::Set(d, polynomial[power]));
      }
      if (degree > 0) product = hn::Mul(product, factor);
    }
    if constexpr (kTapered) {
      for (int power = 0; power < kernel.taper; ++power) product = hn::Mul(product, inside);
    } else {
      const auto bell = hn::Exp(d, hn::Mul(hn::Min(distance, far), hn::Set(d, -0.5)));
      product = hn::IfThenElseZero(hn::Lt(distance, far), hn::Mul(product, bell));
    }
    if (i + kWidth <= count) {
      hn::StoreU(product, d, out + i);
    } else {
      std::array<double, kWidth> last;
      hn::StoreU(product, d, last.data());
      std::copy_n(last.begin(), count - i, out + i);
    }
  }
}

template <bool kTapered>
constexpr std::array kByDegree{products_of_degree<kTapered, 0>, products_of_degree<kTapered, 1>,
                               products_of_degree<kTapered, 2>, products_of_degree<kTapered, -1>};

void kernel_products_simd(const Kernel& kernel, const Columns<double>& u, int centre, int first,
                          int count, double scale, double* out) {
  if (u.count() == 0) return std::fill(out, out + count, scale);
  const auto& by_degree = kernel.taper > 0 ? kByDegree<true> : kByDegree<false>;
  const std::size_t degree = std::min(kernel.polynomial.size(), by_degree.size()) - 1;
  by_degree[degree](kernel, u, centre, first, count, scale, out);
}

struct Identity {
  HWY_INLINE DoubleVector operator()(DoubleVector x) const { return x; }
  double operator()(double x) const { return x; }
};

struct SignBelow {
  double centre;

  HWY_INLINE DoubleVector operator()(DoubleVector x) const {
    const auto gap = hn::Sub(hn::Set(Doubles(), centre), x);
    return hn::IfThenZeroElse(hn::Eq(gap, hn::Zero(Doubles())),
                              hn::CopySignToAbs(hn::Set(Doubles(), 1.0), gap));
  }
  double operator()(double x) const {
    return static_cast<int>(centre > x) - static_cast<int>(centre < x);
  }
};

/// Σ a[i] · f(b[i]).
template <class F>
HWY_INLINE double sum_of_products(const double* a, const double* b, int count, const F& f) {
  const Doubles d;
  const int whole = count - count % kLanes;
  double total = 0;
  if (whole > 0) {
    DoubleVector sums[kLanes / kWidth];
    for (auto& sum : sums) sum = hn::Zero(d);
    for (int i = 0; i < whole; i += kLanes) {
      for (int v = 0; v < kLanes / kWidth; ++v) {
        const int at = i + v * kWidth;
        sums[v] = hn::MulAdd(hn::LoadU(d, a + at), f(hn::LoadU(d, b + at)), sums[v]);
      }
    }
    std::array<double, kLanes> lanes;
    for (int v = 0; v < kLanes / kWidth; ++v) hn::StoreU(sums[v], d, lanes.data() + v * kWidth);
    total = std::accumulate(lanes.begin(), lanes.end(), 0.0);
  }
  for (int i = whole; i < count; ++i) total += a[i] * f(b[i]);
  return total;
}

double dot_simd(const double* a, const double* b, int count) {
  return sum_of_products(a, b, count, Identity());
}

double signed_sum_simd(const double* weights, double centre, const double* values, int count) {
  return sum_of_products(weights, values, count, SignBelow{centre});
}

}  // namespace bundlesim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim {

HWY_EXPORT(kernel_products_simd);
HWY_EXPORT(dot_simd);
HWY_EXPORT(signed_sum_simd);

void kernel_products(const Kernel& kernel, const Columns<double>& u, int centre, int first,
                     int count, double scale, double* out) {
  HWY_DYNAMIC_DISPATCH(kernel_products_simd)(kernel, u, centre, first, count, scale, out);
}

double dot(const double* a, const double* b, int count) {
  return HWY_DYNAMIC_DISPATCH(dot_simd)(a, b, count);
}

double signed_sum(const double* weights, double centre, const double* values, int count) {
  return HWY_DYNAMIC_DISPATCH(signed_sum_simd)(weights, centre, values, count);
}

}  // namespace bundlesim
#endif
