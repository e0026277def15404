#include "estimators/numeric/kernel.hpp"

#include <cmath>

#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// A kernel at the points of Simpson's rule over its support.
struct TabulatedKernel {
  static constexpr int kHalf = 2000;

  explicit TabulatedKernel(const Kernel& kernel)
      : end(kernel.taper > 0 ? kernel.reach : 12), u(2 * kHalf + 1, 1), values(u.rows()) {
    for (int i = 0; i < u.rows(); ++i) u[0][i] = end * (i - kHalf) / kHalf;
    kernel_products(kernel, u, kHalf, 0, u.rows(), kernel.at_zero, values.data());
  }

  /// ∫ u^power K^copies.
  double moment(int power, int copies = 1) const {
    double sum = 0;
    for (int i = 1; i + 1 < u.rows(); ++i)
      sum += (i % 2 == 1 ? 4 : 2) * std::pow(values[i], copies) * std::pow(u[0][i], power);
    return sum * end / kHalf / 3;
  }

  double end;
  Columns<double> u;
  std::vector<double> values;
};

}  // namespace

TEST_CASE("A kernel of order r integrates to 1, has no other moment below r, and smooths alike") {
  const int order = GENERATE(2, 4, 6, 8, 10, 12, 14, 16);
  const int family = GENERATE(0, 1, 2, 3);
  CAPTURE(order, family);
  // The best bandwidth is in proportion to a power of this ratio.
  const auto balance = [&](const TabulatedKernel& kernel) {
    return kernel.moment(0, 2) / std::pow(kernel.moment(order), 2);
  };
  for_each_target([&] {
    const TabulatedKernel kernel(Kernel(order, static_cast<KernelFamily>(family)));
    const double highest = std::abs(kernel.moment(order));
    CHECK(highest > 0.5);
    CHECK(kernel.moment(0) == Approx(1).epsilon(1e-7));
    for (int power = 1; power < order; ++power)
      CHECK(std::abs(kernel.moment(power)) < 1e-5 * highest);
    CHECK(balance(kernel) == Approx(balance(TabulatedKernel(Kernel(order)))).epsilon(1e-3));
  });
}

TEST_CASE("Kernels of order 2 have the textbook ratios of canonical bandwidths") {
  const double gaussian = std::pow(4 * M_PI, -0.1);
  CHECK(Kernel(2, KernelFamily::kEpanechnikov).reach == Approx(std::pow(15, 0.2) / gaussian));
  CHECK(Kernel(2, KernelFamily::kBiweight).reach == Approx(std::pow(35, 0.2) / gaussian));
  CHECK(Kernel(2, KernelFamily::kTriweight).reach ==
        Approx(std::pow(9450.0 / 143, 0.2) / gaussian));
}

TEST_CASE("The option kernel reaches every estimator that has it") {
  const std::string name = GENERATE("mrc", "ms", "lad");
  const Sample sample = random_sample({.people = 150, .periods = name == "ms" ? 2 : 1}, 3);
  const auto criterion = [&](const std::string& kernel) {
    return fit_one(name, sample, {{"kernel", kernel}, {"bootstrap", 0.0}}).criterion;
  };
  CHECK(criterion("biweight") != criterion("gaussian"));
  CHECK(criterion("biweight") == Approx(criterion("gaussian")).epsilon(0.3));
}

}  // namespace bundlesim::testing
