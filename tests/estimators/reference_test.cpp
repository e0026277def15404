#include "estimators/first_stage/nadaraya_watson.hpp"
#include "estimators/lad/criterion.hpp"
#include "estimators/matching/procedure.hpp"
#include "estimators/matching/profile.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {

TEST_CASE("MRC and MS give the reference criteria, plateaus and Brent estimates") {
  const std::string name = GENERATE("cross_section", "panel_t2", "panel_t3");
  const std::string estimator = name == "cross_section" ? "mrc" : "ms";
  const Sample sample = reference_sample(name);
  const Options options = options_for(estimator, {});
  const Tuning tuning = read_tuning(options, sample.layout, sample.people());
  const std::vector<double> points = reference_values(name, "evaluated_at");
  const std::vector<double> box = reference_values(name, "brent_box");
  for_each_target([&] {
    Procedure procedure(sample, read_structure(options), fit_stream());
    const Coefficients estimates = procedure.coefficients(2, tuning);
    for (const int s : {0, 1}) {
      const std::string step = s == 0 ? "beta" : "gamma";
      CAPTURE(name, step);
      const StepEstimate& estimate = procedure.estimate(s, tuning);
      const PairWeights weights = procedure.step(s).weights(estimate.matching, &estimates);
      for (std::size_t i = 0; i < points.size(); ++i) {
        CHECK(rank_criterion(procedure.step(s).pairs, weights, {points[i]}) ==
              Approx(reference_values(name, step + "_criterion")[i]).epsilon(1e-8));
      }
      const std::vector<double> plateau = reference_values(name, step + "_plateau");
      CHECK(estimate.optimum.plateau[0].lower == Approx(plateau[0]).epsilon(1e-8));
      CHECK(estimate.optimum.plateau[0].upper == Approx(plateau[1]).epsilon(1e-8));
      Profile profile(procedure.step(s).jumps.value(), weights);
      const double found = profile.maximise({Search::Method::kBrent, {box[0], box[1]}}).theta[0];
      const double expected = reference_values(name, "brent_beta_gamma")[s];
      if (name == "panel_t2" && s == 0) {
        // Both ends lie on one plateau, along which the last bit of a sum steers the search. R's
        // optimize ends at 1.236134 when the sum is exactly level there, as ours is.
        CHECK(profile.at(found) == profile.at(expected));
        CHECK(found == Approx(1.236134084).margin(1e-8));
      } else {
        CHECK(found == Approx(expected).margin(1e-3));
      }
    }
  });
}

TEST_CASE("LAD gives the reference first stage and criterion") {
  const int order = GENERATE(2, 4);
  const Sample sample = reference_sample("cross_section");
  const auto expected = [&](const std::string& key) {
    return reference_values("cross_section", "order" + std::to_string(order) + "_" + key);
  };
  for_each_target([&] {
    const Regression regression(sample);
    const Eigen::MatrixXd fitted =
        nadaraya_watson(regression, rule_of_thumb(regression, order, 1.06));
    for (int d = 0; d < 4; ++d) {
      CHECK(fitted(0, d) == Approx(expected("first_row_p00_p10_p01_p11")[d]).epsilon(1e-8));
    }
    const LadCriterion criterion(sample, fitted, {});
    CHECK(criterion.value({1, 1, 1, 1}) ==
          Approx(expected("lad_criterion_at_1_1_1_1")[0]).epsilon(5e-8));
    CHECK(criterion.value({0.5, 2, 1.5, -0.5}) ==
          Approx(expected("lad_criterion_at_0.5_2_1.5_-0.5")[0]).epsilon(5e-8));
  });
}

}  // namespace bundlesim::testing
