#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "sim/run.hpp"

/// What `run` and `reproduce` share.
namespace bundlesim::cli {

inline constexpr std::int64_t kMaxRunThreads = 1024;

struct RunArguments {
  RunOptions options;
  std::optional<std::int64_t> replications;
  std::optional<std::int64_t> seed;
  std::optional<double> target_mcse;
  std::optional<std::int64_t> min_replications;
  std::optional<std::int64_t> batch;
};

/// A flag that takes a whole number, in decimal, and hands it to `set`.
void add_whole_number(CLI::App& command, const std::string& flag, std::int64_t min,
                      std::int64_t max, const std::function<void(std::int64_t)>& set,
                      const std::string& help);

inline auto into(auto& target) {
  return [&target](std::int64_t value) { target = value; };
}

/// --simd, which takes hold as it is parsed.
void add_simd_flag(CLI::App& command);

void add_run_arguments(CLI::App& command, RunArguments& arguments);

/// The study as the flags change it.
Study with_arguments(Study study, const RunArguments& arguments);

/// `words`, followed by every flag that decides the results, for a shell.
std::string repeating_command(std::vector<std::string> words, const Study& study);

/// The words, each quoted if a shell needs that.
std::string shell_words(const std::vector<std::string>& words);

/// Runs the study that `load` gives, alone or as a rank of an MPI job. Then prints its report, of
/// the paper's `tables` if there are any, and writes the page. `words` are the command so far.
void run_and_report(const std::function<Study()>& load, const RunArguments& arguments,
                    const std::vector<std::string>& words,
                    const std::vector<std::string>& tables = {});

}  // namespace bundlesim::cli
