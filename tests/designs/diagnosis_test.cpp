#include "designs/checks/diagnosis.hpp"

#include "designs/builtin.hpp"
#include "designs/json_design.hpp"
#include "designs/load.hpp"
#include "designs/sampling/population.hpp"
#include "model/sample.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

std::shared_ptr<const Design> extension_with(const std::string& members) {
  Registry<Design> designs("design");
  add_builtin_designs(designs);
  return resolve_design(JsonNode::parse(R"({"name": "a", )" + members + "}", "test"), designs, {});
}

/// Shows nothing but samples, as a plugin or a script does.
class OpaqueDesign final : public Design {
 public:
  explicit OpaqueDesign(const std::string& members) : inner_(extension_with(members)) {}

  std::string name() const override { return inner_->name(); }
  std::string description() const override { return ""; }
  std::string definition() const override { return "opaque"; }
  const Layout& layout() const override { return inner_->layout(); }
  Numbers truth() const override { return inner_->truth(); }
  Numbers constants() const override { return {}; }
  std::shared_ptr<const Design> with(const Numbers& /*changes*/) const override { return nullptr; }
  Sample generate(int people, const Stream& stream) const override {
    return inner_->generate(people, stream);
  }

 private:
  std::shared_ptr<const Design> inner_;
};

TEST_CASE("a sample alone shows a utility that falls with the normalised covariate") {
  const std::string base = GENERATE(R"("extends": "misspecified")", R"("extends": "linked")",
                                    R"("extends": "design4", "periods": 4, "attrition": 0.3)");
  CHECK(diagnose_design(OpaqueDesign(base)).warnings.empty());
  const std::vector<std::string> warnings =
      diagnose_design(OpaqueDesign(base + R"(, "utility": {"good2": "index - 2 * x1 + epsilon"})"))
          .warnings;
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring("the choice of 2 grows rarer as x1 (x2_1) rises"));
}

TEST_CASE("with links, habits and missing rows, batches change nobody's values") {
  const auto design = extension_with(R"("extends": "design3", "periods": 3, "attrition": 0.2,
      "observed": "chosen[0] ? 0.3 : 0.8", "utility": {"good": "index + chosen.lag + epsilon"},
      "variables": {"epsilon": {"correlation": {"ar1": 0.5, "with": {"x1": 0.3}}}})");
  const Process& process = dynamic_cast<const JsonDesign&>(*design).process();
  const Stream stream(1, "a", 1, 1);
  Sample whole = blank_sample(process.layout, 200);
  const int people = Population(process, 200, stream).observe(whole, 0);
  REQUIRE(people < 200);
  const Sample batched = design->generate(people, stream);
  CHECK(std::equal(batched.first_row.begin(), batched.first_row.end(), whole.first_row.begin()));
  CHECK(std::equal(batched.choice.begin(), batched.choice.end(), whole.choice.begin()));
  CHECK((batched.x[0] == whole.x[0].topRows(batched.rows())));
}

}  // namespace
}  // namespace bundlesim
