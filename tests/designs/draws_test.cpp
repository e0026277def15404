#include <fmt/format.h>
#include <rapidcheck.h>

#include <numbers>

#include "designs/distributions/copula.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

Distribution distribution_from(const std::string& text) {
  Section object;
  object.overlay(JsonNode::parse(text, "test"));
  return read_distribution(object, {}, {});
}

TEST_CASE("tabulated quantiles agree with closed forms") {
  const auto log_cdf = [](double z) {
    return z > 0 ? std::log1p(-normal_cdf(-z)) : std::log(normal_cdf(z));
  };
  const std::pair<const char*, std::function<double(double)>> cases[] = {
      {R"({"distribution": "normal", "mean": 1, "sd": 2})", [](double z) { return 1 + 2 * z; }},
      {R"({"distribution": "logistic"})", [&](double z) { return log_cdf(z) - log_cdf(-z); }},
      {R"({"distribution": "gumbel"})", [&](double z) { return -std::log(-log_cdf(z)); }},
      {R"({"distribution": "exponential", "rate": 4})", [&](double z) { return -log_cdf(-z) / 4; }},
      {R"({"distribution": "lognormal"})", [](double z) { return std::exp(z); }},
      {R"({"distribution": "cauchy"})",
       [](double z) {
         return std::copysign(1 / std::tan(std::numbers::pi * normal_cdf(-std::abs(z))), z);
       }},
      {R"({"distribution": "beta", "a": 2, "b": 2})",
       [](double z) { return 0.5 + std::sin(std::asin(2 * normal_cdf(z) - 1) / 3); }}};
  for (const auto& [text, exact] : cases) {
    const Marginal marginal(distribution_from(text));
    double worst = 0;
    for (int i = -7000; i < 7000; ++i) {
      const double z = i / 1000.0 + 0.0003;
      worst = std::max(worst, std::abs(marginal(z) - exact(z)) / (1 + std::abs(exact(z))));
    }
    INFO(text);
    CHECK(worst < 1e-6);
  }
}

TEST_CASE("a mixture keeps its atoms exact, its gaps empty and its quantiles in order") {
  const Marginal marginal(distribution_from(R"({"distribution": "mixture", "components": [
      {"weight": 0.3, "distribution": "constant", "value": 0.1},
      {"weight": 0.7, "distribution": "uniform", "min": 5, "max": 12}]})"));
  CHECK(rc::check([&] {
    const double z = *rc::gen::inRange(-9'000'000, 9'000'000) / 1e6;
    const double p = normal_cdf(z);
    RC_ASSERT((p < 0.3 ? marginal(z) == 0.1 : std::abs(marginal(z) - (2 + 10 * p)) < 1e-6));
    RC_ASSERT(marginal(z) <= marginal(z + *rc::gen::inRange(1, 1000) / 1e5));
  }));
}

TEST_CASE("observed correlations agree with closed forms") {
  const std::pair<const char*, double (*)(double)> cases[] = {
      {R"({"distribution": "normal"})", [](double r) { return r; }},
      {R"({"distribution": "uniform"})",
       [](double r) { return 6 / std::numbers::pi * std::asin(r / 2); }},
      {R"({"distribution": "lognormal"})", [](double r) { return std::expm1(r) / std::expm1(1); }},
      {R"({"distribution": "bernoulli", "p": 0.5})",
       [](double r) { return 2 / std::numbers::pi * std::asin(r); }}};
  for (const auto& [text, exact] : cases) {
    const Marginal marginal(distribution_from(text));
    for (const double r : {-0.99, -0.5, 0.1, 0.5, 0.9, 0.99}) {
      INFO(text << " at " << r);
      CHECK(marginal.pearson().observed(r) == Approx(exact(r)).margin(1e-5));
      CHECK(marginal.pearson().latent(exact(r)) == Approx(r).margin(1e-4));
    }
  }
}

TEST_CASE("Bernoulli(1/3) needs the latent correlations found by numerical integration") {
  const Marginal marginal(distribution_from(R"({"distribution": "bernoulli", "p": "1/3"})"));
  CHECK(marginal.pearson().latent(0.5) == Approx(0.7181).margin(1e-4));
  CHECK(marginal.pearson().latent(0.25) == Approx(0.3967).margin(1e-4));
  CHECK(marginal.pearson().observed(-1) == Approx(-0.5).margin(5e-4));
}

TEST_CASE("the copula's root squares to the stated matrix") {
  const Marginal marginal(distribution_from(R"({"distribution": "normal"})"));
  CHECK(rc::check([&] {
    const int columns = *rc::gen::inRange(2, 5);
    const int periods = *rc::gen::inRange(2, 5);
    // Sums of independent components, so that the matrix exists.
    const double both = *rc::gen::inRange(0, 34) / 100.0;
    const double goods = both + *rc::gen::inRange(0, 34) / 100.0;
    const double serial = both + *rc::gen::inRange(0, 34) / 100.0;
    const std::string text = fmt::format(
        R"({{"goods": {}, "periods": {}, "both": {}, "scale": "latent"}})", goods, serial, both);
    const Copula copula(JsonNode::parse(text, "test"), marginal, columns, periods, {});
    Columns unit(columns, std::vector<double>(periods));
    const int column = *rc::gen::inRange(0, columns);
    const int period = *rc::gen::inRange(0, periods);
    unit[column][period] = 1;
    copula.apply(unit);
    copula.apply(unit);
    for (int c = 0; c < columns; ++c) {
      for (int t = 0; t < periods; ++t) {
        const double stated = c == column ? (t == period ? 1 : serial) : t == period ? goods : both;
        RC_ASSERT(std::abs(unit[c][t] - stated) < 1e-12);
      }
    }
  }));
}

}  // namespace
}  // namespace bundlesim
