#include <bundlesim/plugins/plugin.h>
#include <bundlesim/applied/dataset.hpp>
#include <bundlesim/applied/estimation.hpp>
#include <bundlesim/applied/mapping.hpp>
#include <bundlesim/applied/method.hpp>
#include <bundlesim/applied/output.hpp>
#include <bundlesim/applied/signs.hpp>
#include <bundlesim/bundlesim.hpp>
#include <bundlesim/model/design.hpp>
#include <bundlesim/model/embedded.hpp>
#include <bundlesim/model/error.hpp>
#include <bundlesim/model/estimator.hpp>
#include <bundlesim/model/fit.hpp>
#include <bundlesim/model/json.hpp>
#include <bundlesim/model/layout.hpp>
#include <bundlesim/model/options.hpp>
#include <bundlesim/model/random.hpp>
#include <bundlesim/model/registry.hpp>
#include <bundlesim/model/results.hpp>
#include <bundlesim/model/sample.hpp>
#include <bundlesim/plugins/plugin.hpp>
#include <bundlesim/plugins/plugin_types.hpp>
#include <bundlesim/readers/cells.hpp>
#include <bundlesim/readers/table.hpp>
#include <bundlesim/reports/report.hpp>
#include <bundlesim/sim/catalog.hpp>
#include <bundlesim/sim/run.hpp>
#include <bundlesim/sim/shipped.hpp>
#include <bundlesim/sim/study.hpp>
#include <bundlesim/store/data/cells.hpp>
#include <bundlesim/store/data/table.hpp>
#include <bundlesim/store/manifest.hpp>
#include <bundlesim/store/results_file.hpp>
#include <bundlesim/store/shard.hpp>

#include "calls.hpp"

namespace {

using namespace bundlesim;

void use_vocabulary(const Catalog& catalog) {
  const Layout layout = named_design("design1", catalog)->layout();
  Sample sample = blank_sample(layout, 3);
  sample.clusters = {0, 1, 1};
  sample.weights = {1, 2, 3};
  EXPECT(sample.cluster_count() == 2 && sample.cluster(2) == 1 && sample.weight(2) == 3);
  EXPECT(intercept_name(2, 1) != intercept_name(2, 3) &&
         Covariate{"x", false, "y"}.variable == "y");
  EXPECT(bandwidth_constant(number_option("c", 1.0, 0, 9, "")).bandwidth);
  const Estimator& logit = *catalog.estimators.at("logit", "here");
  EXPECT(logit.revision() >= 1 && logit.takes_weights() && logit.takes_clusters());
  EXPECT(recommended_options(*catalog.estimators.at("mrc", "here"), layout).has_value());
}

Dataset use_tables() {
  const DataTable small = parse_table("a,b\n1,NA\n2,3\n", "small");
  EXPECT(small.at("b").size() == 2 && small.at("b").missing(0) && !small.at("b").missing(1));
  EXPECT(small.at("b").missing_codes.empty() && small.advice.empty());
  check_unpacked_size("small", 1);
  const DataTable table = read_table("people.csv", "");
  Mapping mapping;
  mapping.missing = {ColumnCodes{"x1_1", split_list("-99,-98")}};
  EXPECT(mapping.missing[0].values.size() == 2);
  return make_dataset(table, complete_mapping(mapping, table));
}

void use_estimation(const Catalog& catalog, const Dataset& data) {
  const Layout& layout = data.sample.layout;
  const Method method = choose_method(catalog.estimators, data, {"", {}, {}, {"mrc"}})
                            .with("bootstrap", 9.0)
                            .without_tests();
  EXPECT(method.text_of("bootstrap") == "9" && method.text_of("absent").empty());
  const std::string bandwidth = method.bandwidth_options(layout)[0].name;
  EXPECT(method.with_bandwidths_times(2, layout).number_or(bandwidth, 0) ==
         2 * method.number_or(bandwidth, 0));
  EstimationSettings settings{.threads = 1, .sensitivity = true};
  settings.interim = [](const Estimation& early) { EXPECT(!point_estimates_text(early).empty()); };
  const Estimation fit = estimate(data, method, settings);
  EXPECT(!point_estimates_text(fit).empty() && sensitivity_svg(fit).starts_with('<'));
  EXPECT(std::string(sign_flag(fit.normalisations[0])) == "--sign");

  const Method quick = method.point_estimates_only();
  Sample sample = data.sample;
  const auto refit = [&] {
    return quick.estimator->fit({sample, {&quick.options, 1}, Stream(1, "", 1, 1), true})[0];
  };
  const std::vector<double> t_ratios = normalised_t_ratios(sample, false);
  EXPECT(t_ratios[0] > 0 && settle_signs(sample, data.signs, false, refit, t_ratios)[0].sign == 1);
  EXPECT(!blames_sign("nobody chose the bundle"));
}

void use_manifests() {
  const Results results = read_results("study.h5");
  EXPECT(results.designs.contains("renamed") && results.format_version == kResultsFormatVersion);
  Manifest manifest;
  manifest.cells.push_back({"key", results.cells[0].cell, ""});
  add_missing_options(manifest, OptionDefaults{{"constant", {{"added", 1.0}}}});
  EXPECT(manifest.cells[0].cell.options.contains("added"));
  EXPECT(conflict_between(manifest, "a", manifest, "b", CellSettings::kMayDiffer).empty());
  EXPECT(!RunOptions{}.recompute_old && load_study("published").shipped);
}

}  // namespace

void use_release_1_1() {
  const Catalog catalog = make_catalog();
  use_vocabulary(catalog);
  use_estimation(catalog, use_tables());
  use_manifests();
}
