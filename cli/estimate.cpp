#include <CLI/CLI.hpp>
#include <iostream>

#include "applied/output.hpp"
#include "cli/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/estimate_mapping.hpp"
#include "cli/estimate_outputs.hpp"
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
  bool raw_units = false;
  std::int64_t seed = kDefaultSeed;
  int threads = 0;
  std::string memory;
  std::string format = "text";
  std::vector<std::string> saves;
  std::vector<std::string> plugins;
};

/// Those of the study's first entry for this estimator and this kind of data.
std::map<std::string, Value> recommended_options(const Estimator& estimator, const Layout& layout) {
  for (const Experiment& experiment :
       load_shipped_study("recommended", "--recommended").experiments) {
    if (experiment.design->layout().panel() != layout.panel()) continue;
    for (const EstimatorEntry& entry : experiment.entries) {
      if (entry.estimator->name() == estimator.name()) return entry.grid.front().values();
    }
  }
  std::cerr << "bundlesim: the recommended study has no settings for " << estimator.name()
            << " on such data, so its defaults apply\n";
  return {};
}

void run_estimate(EstimateArguments arguments) {
  const Catalog catalog = make_catalog(arguments.plugins);
  EstimationSettings settings;
  settings.seed = arguments.seed;
  settings.threads = arguments.threads;
  settings.memory_budget = arguments.memory.empty() ? default_memory_budget()
                                                    : parse_memory(arguments.memory, "--memory");
  settings.standardise = !arguments.raw_units;
  Progress progress(&std::cerr, stderr_takes_a_bar());
  Stopwatch stage_clock;
  settings.progress = [&](const std::string& stage) {
    progress.say("bundlesim: " + stage);
    stage_clock = {};
  };
  settings.drawn = [&](int done, int all) { progress.update(done, all, stage_clock.seconds()); };
  check_saves(arguments.saves, {arguments.data, arguments.mapping.file});

  const Mapping mapping = mapping_of(arguments.mapping);
  const Dataset data = make_dataset(read_table(arguments.data), mapping);
  const Layout& layout = data.sample.layout;
  if (arguments.recommended) {
    arguments.method.base = [&](const Estimator& e) { return recommended_options(e, layout); };
  }
  const Estimation estimation =
      estimate(data, choose_method(catalog.estimators, layout, arguments.method), settings);
  progress.clear();
  write_estimation(estimation, arguments.format, arguments.saves);
}

}  // namespace

void add_estimate(CLI::App& app) {
  const auto arguments = std::make_shared<EstimateArguments>();
  CLI::App& command = *app.add_subcommand("estimate", "Fit an estimator to your own data");
  command
      .add_option("DATA", arguments->data, "A CSV, TSV or Stata file, one row a person and period")
      ->required();
  command
      .add_option("--estimator", arguments->method.estimator,
                  "mrc, ms, lad, logit or a plugin's; by default the first that applies")
      ->type_name("NAME");
  command.add_flag("--recommended", arguments->recommended,
                   "Take the estimator's options from the study 'recommended'");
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
  command.add_option("--memory", arguments->memory, "The budget; by default 3/4 of the machine's")
      ->type_name("SIZE");
  add_output_options(command, arguments->format, arguments->saves);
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
