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
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "calls.hpp"

namespace {

using namespace bundlesim;

/// Only what release 1.0 required of an estimator, and what it let one override.
class Constant : public Estimator {
 public:
  std::string name() const override { return "constant"; }
  std::string description() const override { return "Always its option"; }
  std::string definition() const override { return "1"; }
  bool minimises() const override { return true; }
  std::vector<OptionSpec> options() const override {
    return {number_option("at", 1.5, 0, 9, "The estimate"), flag_option("fail", false, "Fail"),
            integer_option("count", 2.0, 1, 3, "Unused"), word_option("way", {"a", "b"}, "Unused")};
  }
  std::string refusal(const Layout&, const Options&) const override { return ""; }
  std::vector<Quantity> quantities(const Layout&, const Options&) const override {
    return {{"beta", Quantity::Kind::kCoefficient}};
  }
  std::size_t memory(const Layout&, std::int64_t, std::span<const Options>) const override {
    return 0;
  }
  std::vector<Fit> fit(const FitRequest& request) const override {
    std::vector<Fit> fits;
    for (const Options& set : request.grid) {
      const Estimate estimate{set.number("at"), 0, 9, 1, false};
      fits.push_back(set.flag("fail") ? failed_fit("told to") : Fit{"", {estimate}, 0, {}, {}, {}});
    }
    return fits;
  }
};

class Renamed : public Design {
 public:
  explicit Renamed(std::shared_ptr<const Design> base) : base_(std::move(base)) {}
  std::string name() const override { return "renamed"; }
  std::string description() const override { return base_->description(); }
  std::string definition() const override { return base_->definition(); }
  const Layout& layout() const override { return base_->layout(); }
  Numbers truth() const override { return base_->truth(); }
  Numbers constants() const override { return base_->constants(); }
  std::shared_ptr<const Design> with(const Numbers& constants) const override {
    return std::make_shared<Renamed>(base_->with(constants));
  }
  Sample generate(int people, const Stream& stream) const override {
    return base_->generate(people, stream);
  }

 private:
  std::shared_ptr<const Design> base_;
};

namespace bp = bundlesim::plugin;

struct PluginDesign {
  const char* name = "coins";
  const char* description = "Random choices";
  bp::Shape shape = {2, 1, {bp::kContinuous, bp::kDiscrete}, {}, {bp::kContinuous}};
  bp::Numbers truth(const bp::Numbers&) const { return {{"beta", 1}}; }
  void generate(const bp::Numbers&, bp::Random& random, bp::Sample& sample) const {
    for (int row = sample.first_row(0); row < sample.rows(); ++row) {
      sample.x(row, 0, 0) = sample.common(row, 0) = random.normal();
      sample.choice(row) = random.uniform() < 0.5;
    }
  }
};

struct PluginEstimator {
  static constexpr const char* kWays[] = {"a", "b", nullptr};
  const char* name = "first";
  const char* description = "The first row";
  std::vector<bp::Option> options = {
      bp::number_option("a", 0, 0, 1, ""), bp::integer_option("b", 0, 0, 1, ""),
      bp::flag_option("c", true, ""), bp::word_option("d", kWays, "")};
  bool estimates(const bp::Numbers&, const bp::Model&, const bp::Parameter&) const { return true; }
  double memory(const bp::Numbers&, const bp::Model&, std::int64_t) const { return 8; }
  bp::Fit fit(const bp::Numbers&, bp::Random&, const bp::Sample& sample) const {
    const double sum = sample.x(0, 0, 0) + sample.common(0, 0) + sample.choice(0);
    return {{{sample.model().parameters[0].name, {sum / sample.people()}}}, bp::kNotComputed};
  }
};

template <class Call>
bool refuses(const Call& call) {
  try {
    call();
  } catch (const InputError&) {
    return true;
  }
  return false;
}

void use_json_and_options() {
  std::ofstream("a.json") << R"({"n": 2, "on": true, "list": ["a", "b"]})";
  const JsonNode root = JsonNode::load("a.json");
  root.allow_keys({"n", "on", "list"});
  EXPECT(root.is_object() && root.raw().size() == 3 && root.members().size() == 3);
  EXPECT(root.source() == "a.json" && !root.place().empty() && !root.find("absent"));
  const JsonNode n = root.at("n");
  EXPECT(n.is_number() && n.number() == 2 && n.integer(0, 5) == 2 && n.one_or_more().size() == 1);
  EXPECT(root.at("on").is_flag() && root.at("on").flag() && root.at("list").is_list());
  EXPECT(root.at("list").list()[0].is_text() && root.at("list").list()[1].text() == "b");
  EXPECT(refuses([&] { n.fail("wrong"); }));
  EXPECT(nearest("mrx", {"mrc"}) == "mrc" && !unknown_name("estimator", "mrx", {"mrc"}).empty());

  const std::vector<OptionSpec> specs = Constant().options();
  EXPECT(!specs[0].rule().empty() && specs[0].allows(9.0) && !specs[0].allows(10.0));
  EXPECT(to_text(specs[0].read(n)) == "2" && to_text(specs[0].read("3", "--set")) == "3");
  Options options(specs);
  EXPECT(options.set("at", 4.0).number_or("at", 0) == 4 && options != Options(specs));
  EXPECT(options.integer("count") == 2 && options.word("way") == "a");
  EXPECT(options.values().size() == 4);
}

void use_samples(const Design& design) {
  const Layout& layout = design.layout();
  EXPECT(!layout.panel() && layout.choices() == 4 && layout.common_count() == 1);
  EXPECT(layout.index_count() == 3 && layout.width(0) == 2 && contains(3, 1));
  EXPECT(set_name(bundles_of(2)[0]) == "12" && parameters_of(layout)[0].name == "beta");
  Stream stream = Stream(hash_text("seed"), "design1", 300, 0).fork("sample");
  EXPECT(stream.uniform() < 1 && stream.below(3) < 3 && stream() != stream());
  check_sample_size(layout, 300);
  const Sample sample = design.generate(300, stream);
  EXPECT(select_people(sample, {0, 0}).rows() == 2 && blank_sample(layout, 5).people() == 5);
  for_each_period_pair(sample, [](int, int, int) { EXPECT(false); });

  std::ofstream file("people.csv");
  for (const Index& index : layout.indices) {
    for (int column = 0; column < 2; ++column) file << column_name(2, index.goods, column) << ',';
  }
  file << "d1,d2\n";
  for (int row = 0; row < sample.rows(); ++row) {
    for (const Eigen::MatrixXd& x : sample.x) file << x(row, 0) << ',' << x(row, 1) << ',';
    file << (sample.choice[row] & 1) << ',' << (sample.choice[row] >> 1) << '\n';
  }
}

Dataset use_tables() {
  EXPECT(trimmed(" a ") == "a" && same_word("a", "A") && quoted_cell("a") == "'a'");
  EXPECT(is_missing("NA") && parse_yes_no("no") == false);
  EXPECT(parse_number("1,5", parse_decimal_mark("comma", "--decimal")) == 1.5);
  DataColumn column;
  column.labels["1"] = "yes";
  column.append("1");
  EXPECT(column[0] == "1" && column.label(0) == "yes");
  const DataTable table = read_table("people.csv");
  check_table_size(table.source, table.rows(), table.columns.size());
  EXPECT(table.find("d1") == &table.at("d1") && table.place(0) == "people.csv, line 2");
  EXPECT(table.place(0, table.at("d1")).starts_with(table.place(0)));
  const Mapping mapping = complete_mapping(read_mapping(JsonNode::parse("{}", "mapping")), table);
  const std::vector<std::string> goods = mapping.good_names();
  EXPECT(parse_goods(goods_label(3, goods), goods) == 3U && parse_sign("-1", "--sign") == -1);
  return make_dataset(table, mapping);
}

void use_estimation(const Catalog& catalog, const Dataset& data) {
  const Method method =
      choose_method(catalog.estimators, data.sample.layout, {"mrc", {}, {"bootstrap=9"}});
  EXPECT(method.number_or("bootstrap", 0) == 9 && data.summary.file_name() == "people.csv");
  const Method quick = method.point_estimates_only();
  Sample sample = data.sample;
  const std::vector<Normalisation> signs = settle_signs(sample, data.signs, false, [&] {
    return quick.estimator->fit({sample, {&quick.options, 1}, Stream(1, "", 1, 1), true})[0];
  });
  EXPECT(signs[0].sign == 1 && signs[0].parameter().column == 0);
  const Estimation fit = estimate(data, method, {1, 1, SIZE_MAX, true, {}, {}});
  const Parameter& beta = fit.coefficients[0].parameter;
  EXPECT(fit.has_intervals() && columns_of(sample.layout, beta)[0] == "x1_2");
  EXPECT(!owner_of(fit.data, beta).empty() && !InteractionTest{"test", {}}.detected());
  EXPECT(!estimation_text(fit, false).empty() && !estimation_latex(fit).empty());
  EXPECT(Json::parse(estimation_json(fit)).is_object() && criterion_svg(fit).starts_with('<'));
}

void use_manifests(const Manifest& asked) {
  std::vector<StoredCell> cells = unite(asked, asked).cells;
  add_implied_axes(cells);
  EXPECT(cell_positions(cells).size() == 1 && !cell_name(cells[0].cell).empty());
  EXPECT(conflict_between(asked, "older", asked, "newer").empty());
  EXPECT(asked.shard.valid() && asked.shard == Shard{1, 1} && Shard{1, 2}.share(5) == 3);
  // No header defines Hdf5File, so a client can only name these.
  void (*volatile write)(Hdf5File&, const Manifest&) = write_manifest;
  Manifest (*volatile read)(const Hdf5File&) = read_manifest;
  EXPECT(write != nullptr && read != nullptr);
}

void use_studies(const Catalog& catalog) {
  EXPECT(shipped_studies()[0].name == shipped_study_names()[0]);
  EXPECT(load_shipped_study("published", "here").cells() == load_study("published").cells());
  const JsonNode file = JsonNode::parse(R"({"replications": 3, "experiments": [
      {"design": "renamed", "n": 50, "estimators": [{"name": "constant"}]}]})",
                                        "study");
  const RunSummary run = run_study(read_study(file, catalog, "."), {"study.h5", 1});
  EXPECT(run.finished && run.computed == 3);
  use_manifests(run.asked);
  const Results results = read_results(run.out);
  EXPECT(results.cells[0].size() == 3 && results.cells[0].estimate(2, 0).value == 1.5);
  EXPECT(read_results(run.out, run.asked).cells.size() == 1);

  EXPECT(report_format(report_format_names()[1]) == ReportFormat::kCsv);
  const ReportOptions options{
      ReportFormat::kLatexTables, {"RMSE"}, {}, {}, {}, {}, {}, {}, 2, false, false,
      stdout_takes_colour()};
  std::ostringstream out;
  write_report(out, {&results, 1}, options);
  EXPECT(out.str() == render_report({&results, 1}, options));
  EXPECT(render_report_files({&results, 1}, options)[0].text.find("0.50") != std::string::npos);
}

}  // namespace

BUNDLESIM_PLUGIN(PluginDesign, PluginEstimator)

void use_release_1_0() {
  Catalog catalog = make_catalog();
  catalog.estimators.add(std::make_shared<Constant>());
  catalog.designs.add(std::make_shared<Renamed>(catalog.designs.at("design1", "here")));
  EXPECT(catalog.designs.names().size() == catalog.designs.entries().size());
  EXPECT(bundlesim_plugin_entry()->design_count == 1);
  use_json_and_options();
  use_samples(*catalog.designs.find("design1"));
  use_estimation(catalog, use_tables());
  use_studies(catalog);
}
