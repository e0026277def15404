#include <bit>
#include <cmath>

#include "estimators/logit/conditional.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// One person's conditional log-likelihood, by listing every history of their length.
double listed_likelihood(const Sample& sample, int person, FixedEffects effects,
                         const std::vector<UtilityRegressor>& terms,
                         const std::vector<double>& theta) {
  const int choices = sample.layout.choices();
  const int first = sample.first_row[person];
  const int periods = sample.first_row[person + 1] - first;
  const auto counts = [&](const std::vector<GoodSet>& history) {
    std::vector<int> result(choices);
    for (const GoodSet choice : history) {
      for (int set = 1; set < choices; ++set) {
        const bool has_effect = effects == FixedEffects::kAll || std::has_single_bit(0U + set);
        result[set] += has_effect && contains(choice, set);
      }
    }
    return result;
  };
  const auto utility = [&](const std::vector<GoodSet>& history) {
    double sum = 0;
    for (const UtilityRegressor& term : terms) {
      for (int t = 0; t < periods; ++t) {
        if (contains(history[t], term.goods))
          sum += theta[term.coefficient] * term.values[first + t];
      }
    }
    return sum;
  };
  const std::vector<GoodSet> observed(&sample.choice[first], &sample.choice[first] + periods);
  const std::vector<int> given = counts(observed);
  std::vector<GoodSet> history(periods);
  double sum = 0;
  for (int code = 0; code < 1 << (sample.layout.goods * periods); ++code) {
    for (int t = 0; t < periods; ++t)
      history[t] = code >> (sample.layout.goods * t) & (choices - 1);
    if (counts(history) == given) sum += std::exp(utility(history));
  }
  return utility(observed) - std::log(sum);
}

}  // namespace

TEST_CASE("The conditional likelihood and its derivatives are those of the listed histories") {
  const FixedEffects effects = GENERATE(FixedEffects::kAll, FixedEffects::kGoods);
  const int goods = GENERATE(2, 3);
  Sample sample = random_sample({.people = 15, .goods = goods, .gumbel = true}, 5);
  sample.first_row =
      goods == 2 ? std::vector{0, 1, 3, 6, 10, 15} : std::vector{0, 1, 3, 6, 9, 12, 15};
  const std::vector<UtilityRegressor> terms{{0, 1, sample.x[0].col(0)},
                                            {0, 2, sample.x[1].col(0)},
                                            {1, 3, sample.x[goods].col(0)},
                                            {2, 1U << (goods - 1), sample.common.col(0)}};
  const Eigen::Vector3d theta(0.7, -0.4, 0.3);
  const Derivatives found = conditional_derivatives(sample, {effects, ~ChoiceSets(), terms, theta},
                                                    spells_of(sample, effects).list, true);
  const auto literal = [&](int k, double by, int l, double and_by) {
    std::vector<double> at(theta.begin(), theta.end());
    at[k] += by;
    at[l] += and_by;
    double sum = 0;
    for (int i = 0; i < sample.people(); ++i)
      sum += listed_likelihood(sample, i, effects, terms, at);
    return sum;
  };
  CHECK(found.value == Approx(literal(0, 0, 0, 0)).epsilon(1e-12));
  const double h = 1e-4;
  for (int k = 0; k < 3; ++k) {
    CHECK(found.scores.row(k).sum() ==
          Approx((literal(k, h, 0, 0) - literal(k, -h, 0, 0)) / (2 * h)).margin(1e-6));
    for (int l = 0; l <= k; ++l) {
      const double second =
          literal(k, h, l, h) - literal(k, h, l, -h) - literal(k, -h, l, h) + literal(k, -h, l, -h);
      CHECK(found.information(k, l) == Approx(-second / (4 * h * h)).margin(1e-5));
    }
  }
}

TEST_CASE("Fixed effects that follow the regressors mislead the pooled logit, and not clogit") {
  const Shape shape = GENERATE(Shape{.people = 1500, .periods = 2, .gumbel = true},
                               Shape{.people = 12, .periods = 150, .gumbel = true});
  const std::string effects = GENERATE("all", "goods");
  Sample sample = random_sample(shape, 6);
  // To hide a lasting part of a regressor is to give each person a fixed effect.
  for (int row = 0; row < sample.rows(); ++row) {
    sample.x[0](row, 0) += row / shape.periods % 2 == 0 ? 3 : -3;
    sample.common(row, 0) += row / shape.periods % 2 == 0 ? 3 : -3;
  }
  const Fit fit = fit_one("clogit", sample, {{"effects", effects}, {"constants", true}}, true);
  REQUIRE(fit.estimates.size() == (effects == "all" ? 4 : 5));
  for (std::size_t k = 0; k < fit.estimates.size(); ++k) {
    const Estimate& e = fit.estimates[k];
    CHECK(std::abs(e.value - (k < 4 ? 1 : 0)) < 3.5 * e.standard_error);
    CHECK(e.standard_error < 0.35);
  }
  CHECK((fit.diagnostics.back().name == "long histories fitted in parts") == (shape.periods > 2));
  CHECK(fit.warnings.empty());

  const Fit pooled = fit_one("logit", sample, {}, true);
  CHECK(pooled.estimates.at(2).upper < 0.7);
  CHECK_THAT(pooled.warnings.back(), ContainsSubstring("fixed effects"));
}

TEST_CASE("clogit says why it has no estimate") {
  Sample sample = random_sample({.people = 200, .periods = 2, .gumbel = true}, 7);
  std::string reason;
  SECTION("a regressor that never changes") {
    for (int row = 0; row < sample.rows(); ++row) sample.common(row, 0) = 0.1 * (row - row % 2);
    reason = "s_1 is constant within the people";
  }
  SECTION("choices that never change") {
    for (int row = 0; row < sample.rows(); row += 2) sample.choice[row + 1] = sample.choice[row];
    reason = "nobody's choice changes";
  }
  CHECK_THAT(fit_one("clogit", sample).failure, ContainsSubstring(reason));
}

}  // namespace bundlesim::testing
