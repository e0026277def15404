#include "cli/run_arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>

#include "estimators/simd.hpp"
#include "numerics/parse.hpp"
#include "sim/memory.hpp"

namespace bundlesim::cli {
namespace {

std::optional<std::int64_t> whole_integer(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

/// A flag whose value goes to `target` as `parse(value, flag)` reads it.
void add_parsed_flag(CLI::App& command, const std::string& flag, const char* type, auto parse,
                     auto& target, const std::string& help) {
  const auto set = [=, &target](const std::string& text) { target = parse(text, flag); };
  command.add_option_function<std::string>(flag, set, help)->type_name(type);
}

std::string file_name(const std::string& text, const std::string& flag) {
  if (text.empty()) throw InputError(flag, "the name is empty");
  return text;
}

double positive_number(const std::string& text, const std::string& flag) {
  const double number = parse_double(text).value_or(0);
  if (number > 0 && std::isfinite(number)) return number;
  throw InputError(flag, fmt::format("expected a number above 0, found '{}'", text));
}

Shard parse_shard(std::string_view text, const std::string& flag) {
  const std::size_t slash = text.find('/');
  const Shard shard{whole_integer(text.substr(0, slash)).value_or(0),
                    whole_integer(text.substr(slash + 1)).value_or(0)};
  if (slash != std::string_view::npos && shard.valid()) return shard;
  throw InputError(
      flag, fmt::format("expected I/K, with I from 1 to K and K at most {}, found '{}'", kMaxShards,
                        text));
}

}  // namespace

void add_whole_number(CLI::App& command, const std::string& flag, std::int64_t min,
                      std::int64_t max, const std::function<void(std::int64_t)>& set,
                      const std::string& help) {
  const auto parse = [=](const std::string& text) {
    const std::optional<std::int64_t> number = whole_integer(text);
    if (!number || *number < min || *number > max) {
      throw InputError(
          flag, fmt::format("expected a whole number from {} to {}, found '{}'", min, max, text));
    }
    set(*number);
  };
  command.add_option_function<std::string>(flag, parse, help)->type_name("INT");
}

void add_simd_flag(CLI::App& command) {
  const auto hold = [](const std::string& name) {
    if (hold_simd_target(name)) return;
    throw InputError("--simd",
                     fmt::format("there is no instruction set '{}' here; this machine has {}", name,
                                 fmt::join(simd_targets(), ", ")));
  };
  command
      .add_option_function<std::string>("--simd", hold,
                                        "One instruction set, such as avx2 [the best]")
      ->type_name("NAME");
}

void add_run_arguments(CLI::App& command, RunArguments& arguments) {
  RunOptions& options = arguments.options;
  add_parsed_flag(command, "--out", "FILE.h5", file_name, options.out,
                  "The results file [results/NAME.h5]");
  add_whole_number(command, "--replications", 1, kMaxReplications, into(arguments.replications),
                   "In place of the study's; with a target MCSE, the most");
  add_whole_number(command, "--seed", 0, kMaxSeed, into(arguments.seed), "In place of the study's");
  add_whole_number(command, "--threads", 1, kMaxRunThreads, into(options.threads),
                   "Changes no result [every core]");
  add_simd_flag(command);
  add_parsed_flag(command, "--memory", "SIZE", parse_memory, options.memory,
                  "The budget, such as 4G [3/4 of what is allowed]");
  add_parsed_flag(command, "--shard", "I/K", parse_shard, options.shard,
                  "Make only share I (from 1) of K, for merge");
  add_parsed_flag(command, "--target-mcse", "NUMBER", positive_number, arguments.target_mcse,
                  "Stop each cell once it is this precise");
  add_whole_number(command, "--min-replications", 2, kMaxReplications,
                   into(arguments.min_replications), "With a target MCSE, the least [100]");
  add_whole_number(command, "--batch", 1, kMaxReplications, into(arguments.batch),
                   "With a target MCSE, replications between looks [100]");
  add_parsed_flag(command, "--save-every", "SECONDS", positive_number, options.save_every,
                  "The most work that a crash can cost [2]");
  command.add_flag("--recompute-old", options.recompute_old,
                   "Make again the fits of an estimator's older revisions");
  command.add_flag("--recompute-changed", options.recompute_changed,
                   "Make again the fits of a script or a plugin that has changed");
}

Study with_arguments(Study study, const RunArguments& arguments) {
  StoppingRule& rule = study.stopping;
  study.replications = arguments.replications.value_or(study.replications);
  study.seed = arguments.seed.value_or(study.seed);
  rule.target_mcse = arguments.target_mcse.value_or(rule.target_mcse);
  rule.min_replications = arguments.min_replications.value_or(rule.min_replications);
  rule.batch = arguments.batch.value_or(rule.batch);
  if (rule.target_mcse == 0 && (arguments.min_replications || arguments.batch)) {
    throw InputError(arguments.batch ? "--batch" : "--min-replications", "needs --target-mcse");
  }
  if (arguments.min_replications > study.replications) {
    throw InputError(
        "--min-replications",
        fmt::format("exceeds the maximum, {}; raise --replications", study.replications));
  }
  return study;
}

std::string repeating_command(std::vector<std::string> words, const Study& study) {
  const auto add = [&](const char* flag, const auto& value) {
    words.insert(words.end(), {flag, fmt::to_string(value)});
  };
  add("--replications", study.replications);
  add("--seed", study.seed);
  if (study.stopping.target_mcse > 0) {
    add("--target-mcse", study.stopping.target_mcse);
    if (study.stopping.min_replications <= study.replications) {
      add("--min-replications", study.stopping.min_replications);
    }
    add("--batch", study.stopping.batch);
  }
  if (simd_is_held()) add("--simd", simd_target());
  return "bundlesim " + shell_words(words);
}

std::string shell_words(const std::vector<std::string>& words) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("-_./,=+:@").find(c) != std::string_view::npos;
  };
  std::string line;
  for (const std::string& word : words) {
    std::string quoted = "'";
    for (const char c : word) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
    if (!line.empty()) line += ' ';
    line += !word.empty() && std::ranges::all_of(word, plain) ? word : quoted + "'";
  }
  return line;
}

}  // namespace bundlesim::cli
