#include <fmt/format.h>
#include <oneapi/tbb/info.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/catalog.hpp"
#include "cli/check_design.hpp"
#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "cli/design_constants.hpp"
#include "cli/pilot.hpp"
#include "cli/report_layout.hpp"
#include "cli/run_arguments.hpp"
#include "designs/load.hpp"
#include "model/files.hpp"
#include "plugins/scripts/load.hpp"
#include "plugins/scripts/script.hpp"
#include "sim/memory.hpp"
#include "sim/progress.hpp"
#include "sim/script_checks.hpp"
#include "sim/shipped.hpp"
#include "sim/study_sources.hpp"
#include "sim/warnings.hpp"

namespace bundlesim::cli {
namespace {

struct CheckArguments {
  std::string subject;
  bool no_pilot = false;
  int threads = tbb::info::default_concurrency();
  std::vector<std::string> settings;
  std::vector<std::string> plugins;
};

using CheckWarnings = std::vector<std::string>;

std::string rough_duration(double seconds) {
  return seconds < 0.9995 ? fmt::format("{:.3g} ms", 1000 * seconds) : duration_text(seconds);
}

/// The design's name and its place on the study's sweeps.
std::string swept_name(const Experiment& experiment) {
  std::string name = experiment.design->name();
  for (const std::string& constant : experiment.swept) {
    name += fmt::format(" {}={}", constant, experiment.design->constants().at(constant));
  }
  return name;
}

/// Describes each design once, and returns the warnings that a run would store.
CheckWarnings check_designs(const Study& study, const Diagnoses& diagnoses) {
  std::set<std::string> shown;
  for (std::size_t e = 0; e < diagnoses.size(); ++e) {
    if (diagnoses[e]->failure) std::rethrow_exception(diagnoses[e]->failure);
    const Design& design = *study.experiments[e].design;
    if (!shown.insert(design.name()).second) continue;
    std::cout << design_summary(design, diagnoses[e]->diagnosis) << '\n';
  }
  Plan plan = plan_study(study);
  add_warnings(plan, study, diagnoses);
  return distinct_warnings(plan.manifest.cells);
}

/// Fills in a row for each estimator of each experiment, and returns the processor time of all.
double tabulate_work(const Study& study, bool with_pilot, TextRows& rows, CheckWarnings& warnings) {
  rows = {{"design", "n", "estimator", "grid", "fits"}};
  if (with_pilot) rows[0].insert(rows[0].end(), {"a replication", "in all", ""});
  Pilot pilot;
  double total = 0;
  for (const Experiment& experiment : study.experiments) {
    for (const EstimatorEntry& entry : experiment.entries) {
      rows.push_back({swept_name(experiment), std::to_string(experiment.n), entry.label,
                      count_text(entry.grid.size()),
                      count_text(entry.grid.size() * study.replications)});
      if (!with_pilot) continue;
      const Pilot::Cost cost = pilot.cost(experiment, entry);
      const double seconds = cost.seconds * study.replications;
      total += seconds;
      rows.back().insert(
          rows.back().end(),
          {rough_duration(cost.seconds), rough_duration(seconds),
           cost.people < experiment.n ? fmt::format("from n = {}", cost.people) : ""});
      if (pilot.fails_to_repeat(experiment, entry, cost.people)) {
        warnings.push_back(experiment.design->name() + ": " + warning_of_no_repeat(entry.label));
      }
      for (const std::string& failure : cost.failures) {
        warnings.push_back(fmt::format("{}: a trial fit of {} at n = {} failed: {}",
                                       swept_name(experiment), entry.label, cost.people, failure));
      }
    }
  }
  return total;
}

/// What the workers of a study's scripts cost, as its trials have shown.
struct WorkerCosts {
  std::size_t count = 0;
  std::size_t bytes = 0;
  double seconds_to_start = 0;
};

/// Each fit under way can have a worker for every script, since idle ones stay.
WorkerCosts worker_costs(const Study& study, const Concurrency& load) {
  WorkerCosts costs;
  for (const scripts::Script* script : scripts_of(study)) {
    script->retire_workers();
    costs.count += load.fits;
    costs.bytes += load.fits * script->footprint().bytes;
    // One loads the study, and one at the end shows whether the script repeats.
    costs.seconds_to_start += 2 * script->footprint().seconds_to_start;
  }
  return costs;
}

void check_study(const Study& study, const CheckArguments& arguments, CheckWarnings& warnings) {
  // First, so that a sample too large for the machine is refused before any is drawn.
  const Concurrency load = concurrency_within(study, arguments.threads, default_memory_budget());
  check_study_exhibits(study);
  const double loading = seconds_of_work();
  const Diagnoses diagnoses = diagnose_designs(study, load);
  const std::size_t trials = std::set(diagnoses.begin(), diagnoses.end()).size();
  const double checking = (seconds_of_work() - loading) / std::min<double>(load.threads, trials);
  warnings = check_designs(study, diagnoses);
  std::cout.flush();
  TextRows rows;
  const double seconds = tabulate_work(study, !arguments.no_pilot, rows, warnings);
  const WorkerCosts workers = worker_costs(study, load);
  const double start = loading + checking + workers.seconds_to_start;
  const char* bound = study.stopping.target_mcse > 0 ? "at most " : "";
  TextRows totals = {
      {"Fits", fmt::format("{0}{1} ({2} in each of {0}{3} replications)", bound,
                           count_text(study.cells() * study.replications),
                           count_text(study.cells()), count_text(study.replications))},
      {"Memory",
       fmt::format("up to {} for samples and fits", memory_text(load.bytes + workers.bytes))}};
  if (workers.count > 0) {
    totals.back()[1] += fmt::format(", with {} in {} worker{}", memory_text(workers.bytes),
                                    workers.count, workers.count == 1 ? "" : "s");
  }
  if (!arguments.no_pilot) {
    totals.back()[1] += "; this process, with its trials, held " + memory_text(peak_memory());
    totals.push_back(
        {"Time",
         fmt::format("{}about {} with --threads {}, of which {} to load and check the study", bound,
                     rough_duration(start + seconds / load.threads), load.threads,
                     rough_duration(start))});
  }
  std::cout << fmt::format("Study {}{}{}\n{}\n{}\n", study.name, study.title.empty() ? "" : ": ",
                           study.title, in_columns(rows, "<><>>>><"), in_columns(totals, "<<"));
}

/// The design that the argument stands for, or null if it is a study.
std::shared_ptr<const Design> design_to_check(const CheckArguments& arguments) {
  const std::string& subject = arguments.subject;
  const Catalog catalog = make_catalog(arguments.plugins);
  if (names_script(subject)) return named_design(subject, catalog);
  if (subject == "-" || subject.find_first_of("./") != std::string::npos ||
      is_regular_file(status_of(subject))) {
    const JsonNode root = subject == "-" ? piped_json("study") : JsonNode::load(subject);
    const auto has = [&](const char* key) { return root.find(key).has_value(); };
    const bool design = has("variables") || has("extends") || has("utility") || has("covariates");
    return design && !has("experiments") ? read_design_file(root, catalog.designs) : nullptr;
  }
  std::vector<std::string> names = shipped_study_names();
  if (std::ranges::count(names, subject) > 0 && arguments.settings.empty()) return nullptr;
  if (auto design = catalog.designs.find(subject)) return design;
  if (std::ranges::count(names, subject) > 0) return nullptr;
  for (const std::string& name : catalog.designs.names()) names.push_back(name);
  throw InputError(unknown_name("study or design", subject, names));
}

void check_subject(const CheckArguments& arguments) {
  CheckWarnings warnings;
  if (const auto named = design_to_check(arguments)) {
    const auto design = with_settings(named, arguments.settings);
    const Diagnosis diagnosis = diagnose_design(*design);
    std::cout << design_summary(*design, diagnosis) << '\n';
    warnings = diagnosis.warnings;
  } else if (arguments.settings.empty()) {
    check_study(load_study(arguments.subject, arguments.plugins), arguments, warnings);
  } else {
    throw InputError("--set", "this is a study, which sets constants in its own file");
  }
  for (const std::string& warning : warnings) std::cout << "Warning: " << warning << ".\n";
  std::cout << fmt::format("{} is valid, with {} warning{}.\n", arguments.subject,
                           warnings.empty() ? "no" : std::to_string(warnings.size()),
                           warnings.size() == 1 ? "" : "s");
}

}  // namespace

void add_check(CLI::App& app) {
  const auto arguments = std::make_shared<CheckArguments>();
  CLI::App& command =
      *app.add_subcommand("check", "Validate a study or a design, and show what it implies");
  command.add_option("FILE", arguments->subject, "A study or a design, as a JSON file or a name")
      ->required();
  command.add_flag("--no-pilot", arguments->no_pilot, "Make no trial fits, and give no times");
  add_whole_number(command, "--threads", 1, 1 << 16, into(arguments->threads),
                   "The threads that the run will have [every core]");
  add_simd_flag(command);
  add_constants_option(command, arguments->settings);
  add_plugin_option(command, arguments->plugins);
  command.footer(
      "Shows choice shares and moments, warns of what defeats identification, and estimates a\n"
      "study's time and memory. Warnings leave the exit status at 0.\n\n"
      "Examples:\n  bundlesim check study.json\n  bundlesim check design1 --set eta_scale=0");
  command.callback([arguments] { check_subject(*arguments); });
}

}  // namespace bundlesim::cli
