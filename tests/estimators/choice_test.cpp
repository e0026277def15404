#include "estimators/matching/choice.hpp"

#include <algorithm>
#include <cmath>

#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {

TEST_CASE("A chosen constant has the least squared distance from pairwise plus variance") {
  const bool panel = GENERATE(false, true);
  const Sample sample = random_sample({.people = panel ? 2000 : 300, .periods = panel ? 2 : 1}, 21);
  const std::string name = panel ? "ms" : "mrc";
  const std::vector<std::string> constants{panel ? "c3" : "c1", panel ? "c3_gamma" : "c2"};
  Settings settings{{constants[0], "choose"}};
  if (!panel) settings[constants[1]] = "choose";
  const Fit chosen = fit_one(name, sample, settings, true);
  REQUIRE(chosen.choices.size() == 2);
  REQUIRE(chosen.estimates.size() == 4);

  const Fit pilot = fit_one("pairwise", sample);
  Settings fixed{{"bootstrap", 96.0}, {"interval", "robust"}};
  for (const int k : {0, 1}) {
    const Curve& curve = chosen.choices[k];
    CHECK(curve.parameter == constants[k]);
    std::vector<double> errors;
    for (const double c : curve.at) {
      fixed[constants[k]] = c;
      const Estimate e = fit_one(name, sample, fixed).estimates.at(k);
      errors.push_back(std::hypot(e.value - pilot.estimates[k].value, e.standard_error));
    }
    const auto least = std::ranges::min_element(errors);
    for (std::size_t c = 0; c < errors.size(); ++c)
      CHECK(curve.criterion[c] == Approx(errors[c] / *least));
    CHECK(chosen.estimates[2 + k].value == curve.at[least - errors.begin()]);
    fixed[constants[k]] = settings[constants[k]] = chosen.estimates[2 + k].value;
  }
  const Fit same = fit_one(name, sample, settings);
  for (const int k : {0, 1}) {
    CHECK(chosen.estimates[k].value == same.estimates[k].value);
    CHECK(chosen.estimates[k].lower == same.estimates[k].lower);
  }
}

TEST_CASE("A choice depends on neither the draws asked for nor the rest of the grid") {
  const Sample sample = random_sample({.people = 200, .goods = 3}, 22);
  const Settings settings{{"c2", "choose"}, {"bootstrap", 0.0}};
  const std::vector<Options> grid{options_for("mrc", {{"c1", "choose"}, {"bootstrap", 130.0}}),
                                  options_for("mrc", {{"c2", "choose"}, {"bootstrap", 19.0}})};
  const Fit alone = fit_one("mrc", sample, settings);
  const Fit among = estimator_named("mrc").fit({sample, grid, fit_stream()}).back();
  REQUIRE(alone.ok());
  for (std::size_t q = 0; q < alone.estimates.size(); ++q)
    CHECK(alone.estimates[q].value == among.estimates.at(q).value);
}

TEST_CASE("Without a pilot the default constant stands, with a warning") {
  Sample sample = random_sample({.people = 300}, 23);
  for (const int good : {0, 1}) sample.x[good].col(0) *= -1;
  REQUIRE_FALSE(fit_one("pairwise", sample).ok());
  const Fit fit = fit_one("mrc", sample, {{"c1", "choose"}, {"bootstrap", 0.0}});
  CHECK(fit.estimates.at(2).value == 1);
  CHECK(fit.warnings.at(0).starts_with("c1 could not be chosen"));
}

TEST_CASE("A step with nothing to estimate has no constant to choose") {
  const Layout layout = random_sample({.people = 1, .periods = 2, .bundle_width = 1}, 1).layout;
  CHECK(chosen_constants(layout, options_for("ms", {{"c3", "choose"}})) ==
        std::vector<std::string>{"c3"});
  CHECK(chosen_constants(layout, options_for("ms", {{"c3_gamma", "choose"}})).empty());
}

}  // namespace bundlesim::testing
