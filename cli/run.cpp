#include <CLI/CLI.hpp>

#include "cli/catalog.hpp"
#include "cli/run_arguments.hpp"

namespace bundlesim::cli {

void add_run(CLI::App& app) {
  struct Arguments : RunArguments {
    std::string study;
    std::vector<std::string> plugins;
  };
  const auto arguments = std::make_shared<Arguments>();
  CLI::App& command = *app.add_subcommand("run", "Run a study, or go on with it");
  command.add_option("STUDY", arguments->study, "A JSON file, or the name of a shipped study")
      ->required();
  add_run_arguments(command, *arguments);
  add_plugin_option(command, arguments->plugins);
  command.footer(
      "Makes only the fits that the results file lacks, so the same command resumes a run and a\n"
      "larger study extends it. Prints the tables, and writes a page beside the results.\n\n"
      "Examples:\n  bundlesim run study.json --replications 200\n"
      "  bundlesim run study.json --target-mcse 0.005 --replications 10000\n"
      "  mpirun -n 8 bundlesim run study.json");
  command.callback([arguments] {
    std::vector<std::string> words{"run", arguments->study};
    for (const auto& plugin : arguments->plugins) words.insert(words.end(), {"--plugin", plugin});
    run_and_report([&] { return load_study(arguments->study, arguments->plugins); }, *arguments,
                   words);
  });
}

}  // namespace bundlesim::cli
