#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/run_arguments.hpp"
#include "sim/catalog.hpp"
#include "sim/verification.hpp"

namespace bundlesim::cli {
namespace {

struct VerifyArguments {
  std::string file;
  std::string study;
  std::vector<std::string> plugins;
  double share = 0.05;
  bool all = false;
  int threads = kMaxRunThreads;
};

void verify_file(const VerifyArguments& arguments) {
  if (!(arguments.share > 0 && arguments.share <= 1)) {
    throw InputError("--share", "expected a number above 0 and at most 1");
  }
  std::optional<Study> study;
  if (!arguments.study.empty()) study = load_study(arguments.study, arguments.plugins);
  const Verification found =
      verify_results(arguments.file, make_catalog(arguments.plugins), std::move(study),
                     arguments.all ? 1 : arguments.share, arguments.threads);
  const std::string sets =
      found.unused_sets.empty()
          ? ""
          : fmt::format("; fits of {} were made again on another instruction set",
                        fmt::join(found.unused_sets, " and "));
  if (found.differing > 0) {
    throw std::runtime_error(fmt::format("{} of the {} fits made again differ: {}{}{}{}",
                                         found.differing, found.compared, found.difference,
                                         found.mismatch.empty() ? "" : "; ", found.mismatch, sets));
  }
  if (!found.mismatch.empty()) {
    throw std::runtime_error(fmt::format("{} is not the study that made {}: {}", arguments.study,
                                         arguments.file, found.mismatch));
  }
  if (found.compared == 0) throw std::runtime_error("no stored fit could be made again");
  std::cout << fmt::format(
      "Verified: {} of {} fits were made again, and all agree {}{}.\n", found.compared,
      found.stored, found.identical == found.compared ? "to the bit" : "but for rounding", sets);
}

}  // namespace

void add_verify(CLI::App& app) {
  const auto arguments = std::make_shared<VerifyArguments>();
  CLI::App& command =
      *app.add_subcommand("verify", "Make stored fits again, and say whether they agree");
  command.add_option("FILE", arguments->file, "A results file")->required();
  command.add_option("--study", arguments->study, "The study that made it, whose scripts then run")
      ->type_name("FILE.json");
  CLI::Option* share =
      command.add_option("--share", arguments->share, "Of each cell's fits, at least one [0.05]");
  command.add_flag("--all", arguments->all, "Every fit")->excludes(share);
  add_whole_number(command, "--threads", 1, kMaxRunThreads, into(arguments->threads),
                   "Changes no result [every core]");
  add_simd_flag(command);
  add_plugin_option(command, arguments->plugins);
  command.footer(
      "The exit status is 1 if a fit differs, or if a design or a script has changed.\n\n"
      "Example:\n  bundlesim verify results/study.h5 --study study.json --all");
  command.callback([arguments] { verify_file(*arguments); });
}

}  // namespace bundlesim::cli
