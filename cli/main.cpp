#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/failure.hpp"
#include "model/allocator.hpp"
#include "model/error.hpp"
#include "model/inputs.hpp"
#include "sim/provenance.hpp"

namespace bundlesim::cli {
namespace {

/// Names the first command or flag that does not exist. CLI11 suggests nothing, and often reports
/// a consequence instead, such as a missing argument.
void refuse_unknown_words(const CLI::App& app, const std::vector<std::string>& words) {
  const CLI::App* command = &app;
  for (const std::string& word : words) {
    if (word == "--") return;
    std::vector<std::string> names;
    if (word.size() > 1 && word[0] == '-' && std::isdigit(word[1]) == 0 && word[1] != '.') {
      const std::string flag = word.substr(0, word.find('='));
      if (command->get_option_no_throw(flag) != nullptr) continue;
      for (const CLI::Option* option : command->get_options()) {
        for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
      }
      const std::string cause = unknown_name("flag", flag, names);
      throw command == &app ? InputError(cause) : InputError(command->get_name(), cause);
    }
    if (command != &app) continue;
    for (const CLI::App* candidate : app.get_subcommands({})) {
      names.push_back(candidate->get_name());
      if (candidate->check_name(word)) command = candidate;
    }
    if (command == &app) throw InputError(unknown_name("command", word, names));
  }
}

int run_command_line(int argc, char** argv) {
  CLI::App app("Monte Carlo studies of semiparametric discrete choice models for bundles",
               "bundlesim");
  app.set_version_flag("--version", std::string("bundlesim ") + build_version());
  app.require_subcommand(1);
  for (const auto add : {add_reproduce, add_run, add_report, add_status, add_merge, add_replay,
                         add_pack, add_verify, add_check, add_generate, add_estimate, add_list}) {
    add(app);
  }
  app.footer("Examples:\n  bundlesim reproduce --replications 100\n  bundlesim run --help");
  if (argc < 2) {
    std::cerr << app.help();
    return 2;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    refuse_unknown_words(app, {argv + 1, argv + argc});
    const auto chosen = app.get_subcommands();
    const std::string command = chosen.empty() ? "" : chosen.front()->get_name() + " ";
    throw InputError(error.what() + ("; see bundlesim " + command) + "--help");
  }
  if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
  return 0;
}

}  // namespace
}  // namespace bundlesim::cli

int main(int argc, char** argv) {
  bundlesim::keep_freed_memory();
  // A limit on file size should be a write error that is reported, not a silent death.
  std::signal(SIGXFSZ, SIG_IGN);
  const bundlesim::InputRecord inputs;
  try {
    return bundlesim::cli::run_command_line(argc, argv);
  } catch (...) {
    return bundlesim::cli::report_failure(std::current_exception());
  }
}
