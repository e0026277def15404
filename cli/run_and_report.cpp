#include <fmt/format.h>

#include <fstream>
#include <iostream>

#include "cli/failure.hpp"
#include "cli/report_layout.hpp"
#include "cli/run_arguments.hpp"
#include "cli/run_signals.hpp"
#include "model/inputs.hpp"
#include "reports/output.hpp"
#include "sim/mpi/crew.hpp"
#include "sim/progress.hpp"

namespace bundlesim::cli {
namespace {

std::filesystem::path beside(std::filesystem::path results, const char* ending) {
  if (results.extension() == ".h5") results.replace_extension();
  return results += ending;
}

void write_page_beside(const std::filesystem::path& out, const Results& results,
                       const std::vector<std::string>& tables) {
  const std::filesystem::path page = beside(out, ".html");
  refuse_input(page, fmt::format("the results are safe in {}, but their page", out.string()));
  const std::string text =
      render_report({&results, 1}, {.format = ReportFormat::kHtml, .tables = tables});
  std::ofstream file(page, std::ios::binary);
  if (!(file << text).flush()) {
    throw std::system_error(errno, std::generic_category(),
                            fmt::format("the results are safe in {}, but cannot write {}",
                                        out.string(), page.string()));
  }
  std::cerr << fmt::format("Results: {}\nReport:  {}\n", out.string(), page.string());
}

void report_on_run(const RunSummary& run, const std::vector<std::string>& tables, bool colour) {
  if (const Shard shard = run.asked.shard; shard.count > 1) {
    std::cerr << fmt::format(
        "Shard {} of {} is in {}. Join the shards with: bundlesim merge FILE.h5... --out ALL.h5\n",
        shard.index, shard.count, run.out.string());
    return;
  }
  const Results results = read_results(run.out, run.asked);
  std::cout << render_report({&results, 1}, {.tables = tables, .colour = colour}) << std::flush;
  write_page_beside(run.out, results, tables);
  const std::filesystem::path folder = beside(run.out, "-exhibits");
  const ReportOptions manner{.format = ReportFormat::kLatexTables, .warn = warn_once_each()};
  if (!save_exhibits(folder, {&results, 1}, manner).empty()) {
    std::cerr << fmt::format("Exhibits: {}\n", folder.string());
  }
}

}  // namespace

void run_and_report(const std::function<Study()>& load, const RunArguments& arguments,
                    const std::vector<std::string>& words, const std::vector<std::string>& tables) {
  std::unique_ptr<Ranks> ranks = join_ranks();
  const bool leads = !ranks || ranks->rank() == 0;
  // mpirun gives each rank a terminal, wherever the output then goes.
  const bool colour = !ranks && stdout_takes_colour();
  const auto leave_job = [&](int status) {
    if (ranks && leads) dismiss_ranks(*ranks, status);
    ranks.reset();
  };
  // A fit cannot be interrupted and may take minutes, so the program ends without waiting.
  const auto end_now = [&](const std::exception_ptr& failure) {
    const int status = failure ? report_failure(failure) : leads ? 1 : 0;
    leave_job(status);
    std::_Exit(status);
  };
  RunOptions options = arguments.options;
  options.log = &std::cerr;
  options.terminal = stderr_takes_a_bar();
  options.should_stop = stop_requested;
  options.on_early_end = end_now;
  options.ranks = ranks.get();

  const auto load_as_asked = [&] {
    Study study = with_arguments(load(), arguments);
    catch_run_signals();
    return study;
  };
  if (!leads) return serve_study(load_as_asked, options);
  RunSummary run;
  try {
    const Study study = load_as_asked();
    check_study_exhibits(study);
    options.command = repeating_command(words, study);
    if (!study.piped.empty()) {
      options.command.insert(0, "printf %s " + shell_words({study.piped}) + " | ");
    }
    run = run_study(study, options);
  } catch (...) {
    end_now(std::current_exception());
  }
  leave_job(0);
  release_stop_signals();
  report_on_run(run, tables, colour);
}

}  // namespace bundlesim::cli
