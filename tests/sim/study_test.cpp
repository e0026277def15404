#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "sim/memory.hpp"
#include "sim/plan.hpp"
#include "sim/progress.hpp"
#include "sim/shipped.hpp"
#include "tests/sim/support.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

std::string list_up_to(int last) {
  std::vector<int> values(last - 1);
  std::iota(values.begin(), values.end(), 2);
  return fmt::format("[{}]", fmt::join(values, ","));
}

}  // namespace

TEST_CASE("Constants, sizes and options of every kind are axes, in the order written") {
  const Plan plan = plan_study(design1_study(R"("constants": {"eta_scale": [0, 2]}, "n": [30, 20],
    "estimators": [{"name": "probe", "on": [true, false], "b": 7, "mode": ["fast", "slow"]},
                   {"name": "probe", "label": "other"}])"));
  const auto name = [&](int cell) { return cell_name(plan.manifest.cells.at(cell).cell); };
  CHECK(plan.manifest.cells.size() == 20);
  CHECK(name(0) == "probe (eta_scale=0, on=true, mode=fast) on design1, n = 30");
  CHECK(name(1) == "probe (eta_scale=0, on=true, mode=slow) on design1, n = 30");
  CHECK(name(9) == "other (eta_scale=0) on design1, n = 20");
  CHECK(name(12) == "probe (eta_scale=2, on=false, mode=fast) on design1, n = 30");
  CHECK(plan.manifest.cells[12].cell.options.at("b") == Value(7.0));
}

TEST_CASE("Entries under one label form a ragged grid") {
  const Plan plan = plan_study(design1_study(
      R"("n": 20, "estimators": [{"name": "probe", "a": [1, 2]}, {"name": "probe", "b": 3}])"));
  CHECK(cell_name(plan.manifest.cells[1].cell) == "probe (a=2, b=0) on design1, n = 20");
  CHECK(cell_name(plan.manifest.cells[2].cell) == "probe (a=1, b=3) on design1, n = 20");
}

TEST_CASE("A default that is spelled out changes no key") {
  const auto key = [](const std::string& members) {
    return plan_study(design1_study(members)).manifest.cells.at(0).key;
  };
  const std::string plain = key(R"("n": 20, "estimators": ["probe"])");
  CHECK(plain == key(R"("constants": {"eta_scale": 1.0}, "n": [2e1],
                        "estimators": [{"name": "probe", "label": "probe", "a": [1]}])"));
  CHECK(plain != key(R"("n": 20, "estimators": [{"name": "probe", "a": 1.0000000001}])"));
}

TEST_CASE("An entry can start from the recommended settings, and results store them") {
  for (const Experiment& shipped : load_study("recommended").experiments) {
    const std::string design = shipped.design->name();
    if (design != "design1" && design != "design3") continue;
    const auto entry = std::ranges::find(shipped.entries, "lad", &EstimatorEntry::label);
    REQUIRE(entry != shipped.entries.end());
    Options expected = entry->grid.front();
    REQUIRE(expected != Options(entry->estimator->options()));

    const Study study = study_from(fmt::format(
        R"({{"experiments": {{"design": "{}", "n": 50, "estimators": [
          {{"name": "lad", "recommended": true, "upper": [7, 8]}},
          {{"name": "lad", "recommended": false, "label": "plain"}}]}}}})",
        design));
    const Plan plan = plan_study(study);
    CHECK(plan.manifest.cells.at(1).cell.options == expected.set("upper", 8.0).values());
    CHECK(plan.manifest.cells.at(2).cell.options == Options(entry->estimator->options()).values());
    CHECK_THAT(plan.manifest.header.study, !ContainsSubstring("recommended"));
  }
}

TEST_CASE("A wrong experiment is refused with its place and cause") {
  const std::string many = list_up_to(1000);
  const std::pair<std::string, std::string> cases[] = {
      {R"("n": 20)", "s.json:1:18: experiments[0]: the key 'estimators' is missing"},
      {R"("N": 20, "estimators": ["probe"])", "did you mean 'n'?"},
      {R"("n": 1, "estimators": ["probe"])", "experiments[0].n: expected a whole number from 2"},
      {R"("n": [20, 20], "estimators": ["probe"])", "n[1]: 20 is in the list twice"},
      {R"("n": 20, "estimators": [])", "estimators: the list is empty"},
      {R"("n": 20, "estimators": ["prbe"])", "did you mean 'probe'?"},
      {R"("n": 20, "estimators": ["probe", "probe"])", "estimators[1]: the study already has"},
      {R"("n": 20, "estimators": [{"name": "probe", "mod": 1}])", "did you mean 'mode'?"},
      {R"("n": 20, "estimators": [{"name": "probe", "b": [1, 1.5]}])", "b[1]: b must be a whole"},
      {R"("n": 20, "estimators": [{"name": "probe", "recommended": 1}])", "true or false"},
      {R"("n": 20, "estimators": [{"name": "a", "script": "a.py"}])", "a script runs only from"},
      {R"("n": 20, "estimators": [{"name": "probe", "label": ""}])", "the label is empty"},
      {R"("n": 20, "estimators": [{"name": "probe", "label": "\beta"}])", "control character"},
      {R"("n": 20, "estimators": ["probe", {"name": "mrc", "label": "probe"}])", "already stands"},
      {R"("n": 20, "constants": {"eta": 1}, "estimators": ["probe"])", "mean 'eta_scale'?"},
      {R"("n": 20, "estimators": ["probe"]}, {"design": "design3", "n": 20, "estimators": ["probe"])",
       "experiments[1].estimators[0]: probe cannot apply to design3: it needs a cross-section"},
      {R"("n": 20, "estimators": ["probe"]}, {"n": 30, "estimators": ["probe"],
          "design": {"name": "design1", "extends": "design2"})",
       "another design named 'design1'"},
      {fmt::format(R"("n": 20, "estimators": [{{"name": "probe", "a": {0}, "b": {0}}}])", many),
       "at least 998001 combinations"},
      {fmt::format(R"("n": {0}, "constants": {{"eta_scale": {0}}}, "estimators": ["probe"])", many),
       "the limit is 20000"}};
  for (const auto& [members, message] : cases) {
    CHECK_THROWS_WITH(design1_study(members), ContainsSubstring(message));
  }
}

TEST_CASE("A wrong study is refused with its place and cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"[]", "expected an object"},
      {R"({"replicatons": 5})", "did you mean 'replications'?"},
      {R"({"replications": 0})", "replications: expected a whole number from 1"},
      {R"({"seed": -1})", "seed: expected a whole number from 0"},
      {R"({"target_mcse": 0})", "target_mcse: expected a number above 0"},
      {R"({"experiments": []})", "the list is empty"},
      {R"({"extends": "design1"})", "this is a design, not a study"}};
  for (const auto& [text, message] : cases) {
    CHECK_THROWS_WITH(study_from(text), ContainsSubstring(message));
  }
}

TEST_CASE("Every shipped study loads, and fits in 4 GiB") {
  REQUIRE_FALSE(shipped_study_names().empty());
  for (const std::string& name : shipped_study_names()) {
    CHECK_NOTHROW(concurrency_within(load_study(name), 1, std::size_t{4} << 30));
  }
}

TEST_CASE("Concurrency grows with the budget and stays within it") {
  const Study study = design1_study(R"("n": [10, 100], "estimators": ["probe"])");
  // A fit takes 100 MiB, and a sample just over 5.
  for (const auto& [mebibytes, fits, samples] :
       {std::tuple(106U, 1, 1), {212U, 2, 2}, {330U, 3, 5}, {9999U, 8, 15}}) {
    const std::size_t budget = std::size_t{mebibytes} << 20;
    const Concurrency load = concurrency_within(study, 8, budget);
    CHECK(load.fits == fits);
    CHECK(load.samples == samples);
    CHECK(load.bytes <= budget);
  }
  CHECK_THROWS_WITH(concurrency_within(study, 8, 50 << 20), ContainsSubstring("n = 44 would fit"));
  CHECK_THROWS_WITH(concurrency_within(study, 8, 1 << 20), ContainsSubstring("no sample would"));
}

TEST_CASE("Sizes and times read and print as people write them") {
  CHECK(parse_memory("512M", "") == 512 << 20);
  CHECK(parse_memory("1.5 GiB", "") == 3 << 29);
  CHECK(parse_memory("2kb", "") == 2048);
  for (const char* text : {"", "4", "G", "-1G", "0M", "nanG", "1e99T", "4Gs"}) {
    CHECK_THROWS_AS(parse_memory(text, "--memory"), InputError);
  }
  CHECK(memory_text(3 << 29) == "1.5 GiB");
  CHECK(memory_text(1020 << 20) == "0.996 GiB");
  CHECK(duration_text(59.7) == "1 min 00 s");
  CHECK(duration_text(93'900) == "26 h 05 min");
}

}  // namespace bundlesim
