// An estimator that the program has never heard of is treated by what it says of itself.

#include <cmath>
#include <fstream>

#include "applied/output.hpp"
#include "reports/report.hpp"
#include "sim/catalog.hpp"
#include "sim/run.hpp"
#include "tests/store/results_support.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

/// The logit's numbers under another name, with other options and other words.
class Stranger final : public Estimator {
 public:
  std::string name() const override { return "stranger"; }
  std::string description() const override { return ""; }
  std::vector<OptionSpec> options() const override {
    return {number_option("confidence", 0.8, 0.5, 0.99, ""), flag_option("intercepts", false, ""),
            number_option("lower", 5.0, 0, 9, "no end of a search box")};
  }
  std::vector<Switch> switches() const override {
    return {{Switch::Part::kConstants, "intercepts"}};
  }
  Traits traits(const Layout& layout, const Options& point) const override {
    Traits result = Estimator::traits(layout, point);
    result.interval = "homemade";
    result.level = point.number("confidence");
    result.parametric = result.pools_periods = true;
    result.caveat = "Mind the coefficients.";
    result.complements_caveat = "Mind the verdict.";
    result.study_caveat = "Mind the study.";
    return result;
  }
  std::string refusal(const Layout& /*layout*/, const Options& /*point*/) const override {
    return "";
  }
  std::vector<Quantity> quantities(const Layout& layout, const Options& point) const override {
    return logit_->quantities(layout, translated(point));
  }
  std::size_t memory(const Layout& /*layout*/, std::int64_t /*people*/,
                     std::span<const Options> /*grid*/) const override {
    return 0;
  }
  std::vector<Fit> fit(const FitRequest& request) const override {
    std::vector<Options> grid;
    for (const Options& point : request.grid) grid.push_back(translated(point));
    FitRequest inner = request;
    inner.grid = grid;
    std::vector<Fit> fits = logit_->fit(inner);
    for (Fit& made : fits) {
      if (!made.ok()) made.failure = "it slopes down";
    }
    return fits;
  }

 private:
  Options translated(const Options& point) const {
    return Options(logit_->options())
        .set("level", point.number("confidence"))
        .set("constants", point.flag("intercepts"));
  }

  std::shared_ptr<const Estimator> logit_ = make_catalog().estimators.find("logit");
};

Catalog catalog_with_stranger() {
  Catalog catalog = make_catalog();
  catalog.estimators.add(std::make_shared<Stranger>());
  return catalog;
}

/// Prices are far from zero and lower utility. Without them no regressor differs between goods.
Dataset shoppers(bool priced) {
  const Sample sample = make_catalog().designs.find("logit")->generate(400, Stream(1, "s", 400, 1));
  const ResultsFolder folder;
  std::ofstream file(folder / "s.csv");
  file << "a,b,pa,pb,income\n";
  for (int row = 0; row < sample.rows(); ++row) {
    file << (sample.choice[row] & 1U) << ',' << (sample.choice[row] >> 1U) << ','
         << 50 - sample.x[0](row, 0) << ',' << 50 - sample.x[1](row, 0) << ','
         << sample.common(row, 0) << '\n';
  }
  file.close();
  Mapping mapping;
  mapping.goods = {{"a", {}}, {"b", {}}};
  if (priced) mapping.goods = {{"a", {"pa"}}, {"b", {"pb"}}};
  mapping.common = {"income"};
  const DataTable table = read_table(folder / "s.csv");
  return make_dataset(table, complete_mapping(mapping, table));
}

Estimation fitted_by(const Dataset& data, const std::string& name,
                     const std::vector<std::string>& settings = {}) {
  return estimate(data,
                  choose_method(catalog_with_stranger().estimators, data, {name, {}, settings}));
}

bool says(const std::string& text, const std::string& words) {
  return text.find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("estimate gives a new parametric estimator its constants, level, verdict and caveats") {
  for (const bool priced : {true, false}) {
    const Dataset data = shoppers(priced);
    const Estimation own = fitted_by(data, "stranger");
    const Estimation logit = fitted_by(data, "logit", {"level=0.8"});
    REQUIRE(own.constants.size() == 3);
    for (int k = 0; k < 3; ++k) {
      CHECK(own.constants[k].estimate.lower == logit.constants[k].estimate.lower);
    }
    CHECK(own.complements.at(0).reading == logit.complements.at(0).reading);
    CHECK(std::isnan(own.coefficients.at(0).box_lower));
    const std::string text = estimation_text(own, false);
    CHECK(says(text, "80% interval"));
    CHECK(says(estimation_json(own), "Mind the coefficients."));
    CHECK(says(estimation_json(own), "Mind the verdict."));
    CHECK_FALSE(says(text, "logit"));
  }
}

TEST_CASE("a failure's kind and column, not its words, tell that a given sign is wrong") {
  Dataset data = shoppers(true);
  data.signs.assign(2, 1);
  CHECK_THROWS_WITH(fitted_by(data, "stranger"),
                    "stranger failed on " + data.summary.source +
                        ": it slopes down. --sign says that pa raises utility, and the data point "
                        "the other way");
}

TEST_CASE("a study of a new estimator reports its own kind of interval, level and caveat") {
  const std::string text = R"({"replications": 20, "experiments": [
      {"design": "logit", "n": 300, "estimators": ["stranger"]}]})";
  const ResultsFolder folder;
  const RunSummary run =
      run_study(read_study(JsonNode::parse(text, "s.json"), catalog_with_stranger(), {}),
                {.out = folder / "r.h5", .threads = 1});
  const Results results = read_results(run.out);
  CHECK(results.cells[0].cell.warnings.empty());
  const std::string report = render_report({&results, 1});
  CHECK(says(report, "80% homemade"));
  CHECK(says(report, "Mind the study."));
}

}  // namespace bundlesim
