#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

#include "model/results.hpp"
#include "sim/study.hpp"
#include "store/results_file.hpp"
#include "store/shard.hpp"

namespace bundlesim {

class Ranks;

struct RunOptions {
  /// The results file. If empty, results/NAME.h5, or results/NAME.shard-I-of-K.h5.
  std::filesystem::path out{};
  /// 0 for every core that the process may use.
  int threads = 0;
  /// The bytes that samples and fits may hold at once. 0 for `default_memory_budget()`.
  std::size_t memory = 0;
  Shard shard{};
  /// The seconds between saves, and so the most work that a crash can cost.
  double save_every = 2;
  /// Stored with the results, as the way to repeat the run.
  std::string command{};
  /// Where notes and progress go, if anywhere, and whether that is a terminal.
  std::ostream* log = nullptr;
  bool terminal = false;
  /// Asked several times a second, on the calling thread, whether to save and stop.
  std::function<bool()> should_stop{};
  /// Called when a run that ends early has saved its work, with the error that ended it, if any.
  /// A fit cannot be interrupted, so a program that will not wait for those under way exits here.
  std::function<void(std::exception_ptr)> on_early_end{};
  /// The other processes of an MPI job, which call `serve_study`.
  Ranks* ranks = nullptr;
  /// Whether to make again every fit of the study's cells that an older revision of its estimator
  /// made. Each stays in the file until its successor is saved.
  bool recompute_old = false;
  /// Whether to make again the fits of a script or a plugin that has changed since it made them,
  /// which is otherwise an InputError. The earlier ones move to FILE.h5.old/.
  bool recompute_changed = false;
};

struct RunSummary {
  std::filesystem::path out;
  /// False if `should_stop` ended the run.
  bool finished = false;
  /// The fits made by this call.
  std::int64_t computed = 0;
  /// The cells of the study, each with the replications that it asked for. The file may hold more,
  /// from earlier runs: `read_results(out, asked)` leaves those out.
  Manifest asked;
};

/// Makes every fit of the study that the results file lacks. Throws InputError, before any work,
/// if the file holds a conflicting study, is in use or cannot be written.
///
///     const RunSummary run = run_study(load_study("study.json"));
///     const Results results = read_results(run.out);
BUNDLESIM_API RunSummary run_study(const Study& study, const RunOptions& options = {});

}  // namespace bundlesim
