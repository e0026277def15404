#include <CLI/CLI.hpp>
#include <iostream>
#include <optional>
#include <utility>

#include "applied/calibration/calibration.hpp"
#include "applied/output.hpp"
#include "applied/remarks/advice.hpp"
#include "cli/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/estimate_design.hpp"
#include "cli/estimate_mapping.hpp"
#include "cli/estimate_outputs.hpp"
#include "cli/run_arguments.hpp"
#include "sim/memory.hpp"
#include "sim/progress.hpp"
#include "sim/shipped.hpp"

namespace bundlesim::cli {
namespace {

struct EstimateArguments {
  std::string data;
  MappingFlags mapping;
  MethodRequest method;
  bool recommended = false;
  bool sensitivity = false;
  bool raw_units = false;
  std::int64_t seed = kDefaultSeed;
  int threads = 0;
  std::string memory;
  std::string format = "text";
  std::vector<std::string> saves;
  std::string design;
  std::vector<std::string> plugins;
};

/// The estimators of the study `recommended` for this kind of data, the best first.
std::vector<std::string> recommended_estimators(const Layout& layout) {
  std::vector<std::string> names;
  for (const Experiment& experiment :
       load_shipped_study("recommended", "--recommended").experiments) {
    if (experiment.design->layout().panel() != layout.panel()) continue;
    for (const EstimatorEntry& entry : experiment.entries) names.push_back(entry.estimator->name());
  }
  return names;
}

MethodRequest with_recommendations(MethodRequest request, const Layout& layout) {
  request.preferred = recommended_estimators(layout);
  request.base = [&layout](const Estimator& estimator) {
    auto options = recommended_options(estimator, layout);
    if (options) return *std::move(options);
    std::cerr << "bundlesim: the recommended study has no settings for " << estimator.name()
              << " on such data, so its defaults apply\n";
    return std::map<std::string, Value>();
  };
  return request;
}

void run_estimate(const EstimateArguments& arguments) {
  const Catalog catalog = make_catalog(arguments.plugins);
  EstimationSettings settings;
  settings.seed = arguments.seed;
  settings.threads = arguments.threads;
  settings.memory_budget = arguments.memory.empty() ? default_memory_budget()
                                                    : parse_memory(arguments.memory, "--memory");
  settings.standardise = !arguments.raw_units;
  settings.sensitivity = arguments.sensitivity;
  Progress progress(&std::cerr, stderr_takes_a_bar());
  Stopwatch stage_clock;
  settings.progress = [&](const std::string& stage) {
    progress.say("bundlesim: " + stage);
    stage_clock = {};
  };
  settings.drawn = [&](int done, int all) { progress.update(done, all, stage_clock.seconds()); };
  settings.advanced = [&](double share) { progress.advance(share, stage_clock.seconds()); };
  EstimationWriter writer(arguments.format, arguments.saves,
                          {arguments.data, arguments.mapping.file});
  std::optional<CalibrationFiles> design;
  if (!arguments.design.empty()) design.emplace(arguments.design, arguments.saves);
  bool shown = false;
  settings.interim = [&](const Estimation& interim) {
    writer.keep(interim);
    if (std::exchange(shown, true)) return;
    progress.clear();
    std::cerr << "bundlesim: the point estimates, which Ctrl-C keeps:\n" +
                     point_estimates_text(interim);
  };

  const Dataset data = dataset_of(arguments.data, arguments.mapping);
  const Layout& layout = data.sample.layout;
  if (design) check_can_calibrate(data);
  const Method method = choose_method(
      catalog.estimators, data,
      arguments.recommended ? with_recommendations(arguments.method, layout) : arguments.method);
  Estimation estimation;
  try {
    estimation = estimate(data, method, settings);
  } catch (const FitFailure& failure) {
    std::string text = with_suited_estimators(failure.what(), method, catalog.estimators, data);
    for (const std::string& warning : data.summary.warnings) text += "\nWarning: " + warning;
    throw std::runtime_error(text);
  }
  progress.clear();
  writer.write(estimation);
  if (design) save_calibrated_design(*design, catalog.estimators, data, estimation);
}

}  // namespace

void add_estimate(CLI::App& app) {
  const auto arguments = std::make_shared<EstimateArguments>();
  CLI::App& command = *app.add_subcommand("estimate", "Fit an estimator to your own data");
  command
      .add_option("DATA", arguments->data,
                  "A CSV, Excel, Stata, SPSS or SAS file, or a gzipped one")
      ->required();
  command
      .add_option("--estimator", arguments->method.estimator,
                  "One that `list` names, or a plugin's; by default the first that applies")
      ->type_name("NAME");
  command.add_flag("--recommended", arguments->recommended,
                   "Take the options, and the estimator unless you name one, from the study "
                   "'recommended'");
  command.add_flag("--sensitivity", arguments->sensitivity,
                   "Fit again at half and twice the bandwidths, and compare");
  command
      .add_option("--set", arguments->method.settings,
                  "Set an option that `list` shows for the estimator; may be repeated")
      ->type_name("OPTION=VALUE")
      ->allow_extra_args(false);
  command.add_flag("--raw-units", arguments->raw_units,
                   "Do not standardise the columns, so that the search box is in their units");
  command.add_option("--seed", arguments->seed, "Of the bootstrap and the search")
      ->capture_default_str()
      ->check(CLI::Range(std::int64_t{0}, kMaxSeed).description(""));
  command.add_option("--threads", arguments->threads, "By default all; the results are the same")
      ->check(CLI::Range(1, 4096).description(""));
  add_simd_flag(command);
  command.add_option("--memory", arguments->memory, "The budget; by default 3/4 of the machine's")
      ->type_name("SIZE");
  add_output_options(command, arguments->format, arguments->saves);
  command
      .add_option("--save-design", arguments->design,
                  "Also write a design like the data, and beside it a study to run")
      ->type_name("NAME.json");
  add_plugin_option(command, arguments->plugins);
  add_mapping_options(command, arguments->mapping);
  command.footer(
      "A file with the columns that `generate` writes needs no flag.\n\n"
      "Examples:\n"
      "  bundlesim estimate sample.csv --estimator mrc --format json\n"
      "  bundlesim estimate trips.csv --estimator lad --good beach=price_beach \\\n"
      "      --good camping=price_camping --choice quant_beach,quant_camping \\\n"
      "      --common income,urban --sign -1 --save table.tex --save criterion.svg");
  command.callback([arguments] { run_estimate(*arguments); });
}

}  // namespace bundlesim::cli
