#include "store/merge.hpp"

#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/status.hpp"
#include "sim/catalog.hpp"
#include "sim/revisions.hpp"

namespace bundlesim::cli {

void add_merge(CLI::App& app) {
  struct Arguments {
    std::vector<std::string> inputs;
    std::string out;
  };
  const auto arguments = std::make_shared<Arguments>();
  CLI::App& command = *app.add_subcommand("merge", "Join the results files of one study");
  command.add_option("FILE", arguments->inputs, "Results files, finished or not")->required();
  command.add_option("--out", arguments->out, "Where they go; what it already holds is kept")
      ->type_name("FILE.h5")
      ->required();
  command.footer(
      "The files are left as they are. They may overlap where they agree, and a fit gives way to\n"
      "one by a later revision of its estimator. Names the shards that are missing.\n\n"
      "Example:\n  bundlesim merge results/study.shard-*.h5 --out results/study.h5");
  command.callback([arguments] {
    merge_results({arguments->inputs.begin(), arguments->inputs.end()}, arguments->out,
                  option_defaults(make_catalog().estimators.entries()),
                  [](const std::string& note) { std::cerr << note << '\n'; });
    const Census census = take_census(arguments->out);
    std::cerr << arguments->out << " has " << fits_line(census.total) << ".\n"
              << shard_lines(census) << warning_lines(census, arguments->out);
  });
}

}  // namespace bundlesim::cli
