#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/design_constants.hpp"
#include "cli/run_arguments.hpp"
#include "designs/load.hpp"
#include "designs/sampling/disclosure.hpp"
#include "designs/sampling/sample_csv.hpp"
#include "sim/study.hpp"

namespace bundlesim::cli {
namespace {

struct GenerateArguments {
  std::string design;
  std::int64_t n = 0;
  std::int64_t seed = kDefaultSeed;
  std::int64_t replication = 1;
  bool unobserved = false;
  std::vector<std::string> settings;
  std::vector<std::string> plugins;
};

void print_sample(const GenerateArguments& arguments) {
  const Catalog catalog = make_catalog(arguments.plugins);
  const auto design = with_settings(named_design(arguments.design, catalog), arguments.settings);
  const Stream stream(arguments.seed, design->name(), arguments.n, arguments.replication);
  const Disclosure drawn = disclose(*design, static_cast<int>(arguments.n), stream,
                                    arguments.unobserved ? Detail::kUtilities : Detail::kSample);
  if (arguments.unobserved && drawn.utilities.empty()) {
    throw InputError("--unobserved", "a plugin or a script gives only what is observed");
  }
  write_sample_csv(drawn, std::cout);
}

}  // namespace

void add_generate(CLI::App& app) {
  const auto arguments = std::make_shared<GenerateArguments>();
  CLI::App& command = *app.add_subcommand("generate", "Print a sample of a design as CSV");
  command.add_option("DESIGN", arguments->design, "A design's name, JSON file or script")
      ->required();
  add_whole_number(command, "--n", kMinPeople, kMaxPeople, into(arguments->n),
                   "The number of people");
  command.get_option("--n")->required();
  add_whole_number(command, "--seed", 0, kMaxSeed, into(arguments->seed),
                   "The study's seed [" + std::to_string(kDefaultSeed) + "]");
  add_whole_number(command, "--replication", 1, kMaxReplications, into(arguments->replication),
                   "Which of the study's samples [1]");
  command.add_flag("--unobserved", arguments->unobserved,
                   "Add the unobserved variables, the indices and the utility of each choice");
  add_constants_option(command, arguments->settings);
  add_plugin_option(command, arguments->plugins);
  command.footer(
      "A study with the same seed, design and n fits exactly this sample in that replication.\n\n"
      "Example:\n  bundlesim generate design1 --n 1000 --replication 7 > sample.csv");
  command.callback([arguments] { print_sample(*arguments); });
}

}  // namespace bundlesim::cli
