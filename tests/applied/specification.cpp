#include "applied/checks/specification.hpp"

#include "sim/catalog.hpp"
#include "sim/study.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

/// The share of samples with a warning, from the design `tastes` with these changes.
double share_warned(const std::string& changes, const std::string& estimator, int people,
                    int samples) {
  const std::string text = R"({"experiments": [{"n": 100, "estimators": [")" + estimator +
                           R"("], "design": {"name": "d", "extends": "tastes", )" + changes +
                           "}}]}";
  const Experiment experiment =
      read_study(JsonNode::parse(text, "s.json"), make_catalog(), {}).experiments.at(0);
  int warned = 0;
  for (int replication = 1; replication <= samples; ++replication) {
    Dataset data;
    data.sample = experiment.design->generate(people, Stream(1, "d", people, replication));
    const Layout& layout = data.sample.layout;
    for (int row = 0; layout.panel() && row < data.sample.rows(); ++row) {
      data.periods.push_back(row % layout.periods);
    }
    Estimation estimation;
    estimation.method = {experiment.entries[0].estimator, experiment.entries[0].grid[0]};
    check_specification(data, estimation);
    warned += estimation.warnings.empty() ? 0 : 1;
  }
  return 1.0 * warned / samples;
}

}  // namespace

TEST_CASE("the checks of slopes and periods seldom warn on a clean sample") {
  const std::string estimator = GENERATE("logit", "pairwise");
  CHECK(share_warned(R"("periods": 1)", estimator, 500, 200) < 0.08);
  CHECK(share_warned(R"("periods": 3)", estimator, 300, 100) < 0.1);
}

TEST_CASE("errors of unequal scale are a fault for a logit alone, and unequal ratios for all") {
  const std::string scaled = R"("utility": {"good2": "index + 2 * taste"})";
  CHECK(share_warned(scaled, "logit", 2000, 20) > 0.9);
  CHECK(share_warned(scaled, "pairwise", 2000, 50) < 0.12);
  CHECK(share_warned(R"("utility": {"good2": "index + deal + taste"})", "pairwise", 2000, 20) >
        0.9);
}

}  // namespace bundlesim
