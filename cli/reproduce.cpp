#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "cli/run_arguments.hpp"
#include "reports/published.hpp"
#include "sim/shipped.hpp"

namespace bundlesim::cli {
namespace {

struct ReproduceArguments : RunArguments {
  std::string protocol = "published";
  std::vector<std::string> tables;
};

/// Options stay as they are, bootstrap draws included, so that other tables can later join these
/// in one results file.
void keep_tables(Study& study, const std::vector<std::string>& tables) {
  for (Experiment& experiment : study.experiments) {
    std::erase_if(experiment.entries, [&](const EstimatorEntry& entry) {
      return std::ranges::none_of(tables, [&](const std::string& name) {
        const PaperTable& table = paper_table(name, "--tables");
        return table.design == experiment.design->name() &&
               table.estimator == entry.estimator->name();
      });
    });
  }
  std::erase_if(study.experiments, [](const Experiment& left) { return left.entries.empty(); });
}

Study protocol_study(const ReproduceArguments& arguments) {
  const std::vector<std::string> protocols{"published", "exact", "recommended"};
  if (std::ranges::count(protocols, arguments.protocol) == 0) {
    throw InputError("--protocol", unknown_name("protocol", arguments.protocol, protocols));
  }
  for (const std::string& name : arguments.tables) paper_table(name, "--tables");
  Study study = load_shipped_study(arguments.protocol, "--protocol");
  if (!arguments.tables.empty()) keep_tables(study, arguments.tables);
  return study;
}

}  // namespace

void add_reproduce(CLI::App& app) {
  const auto arguments = std::make_shared<ReproduceArguments>();
  CLI::App& command =
      *app.add_subcommand("reproduce", "Compute the paper's Tables 1A-4C, and compare with them");
  command
      .add_option("--protocol", arguments->protocol, "published, exact or recommended [published]")
      ->type_name("NAME");
  command.add_option("--tables", arguments->tables, "Only these, such as 1A,3B [all twelve]")
      ->type_name("LIST")
      ->delimiter(',');
  add_run_arguments(command, *arguments);
  command.footer(
      "Protocols:\n"
      "  published    a reconstruction of the conventions behind the printed tables\n"
      "  exact        the estimators as the paper's text defines them\n"
      "  recommended  the settings that serve best when the truth is unknown\n\n"
      "Makes only the fits that the results file lacks, so a longer run builds on a short one.\n\n"
      "Examples:\n  bundlesim reproduce --replications 100\n"
      "  bundlesim reproduce --protocol exact --tables 1A,3B");
  command.callback([arguments] {
    std::vector<std::string> words{"reproduce", "--protocol", arguments->protocol};
    if (!arguments->tables.empty()) {
      words.insert(words.end(), {"--tables", fmt::to_string(fmt::join(arguments->tables, ","))});
    }
    run_and_report([&] { return protocol_study(*arguments); }, *arguments, words,
                   arguments->tables);
  });
}

}  // namespace bundlesim::cli
