#include "sim/run.hpp"

#include <fmt/format.h>

#include <utility>

#include "sim/mpi/crew.hpp"
#include "sim/pipeline.hpp"
#include "sim/progress.hpp"
#include "sim/revisions.hpp"
#include "sim/stopping.hpp"
#include "sim/study_sources.hpp"
#include "sim/warnings.hpp"
#include "store/ledger.hpp"
#include "store/stored_inputs.hpp"

namespace bundlesim {
namespace {

/// Cheap fits are saved by number, and not by the clock, so that memory stays bounded.
constexpr std::size_t kRowsInPart = 1 << 17;

std::filesystem::path output_path(const Study& study, const RunOptions& options) {
  if (!options.out.empty()) return options.out;
  const auto [index, count] = options.shard;
  const std::string shard = count > 1 ? fmt::format(".shard-{}-of-{}", index, count) : "";
  return fmt::format("results/{}{}.h5", study.name.empty() ? "study" : study.name, shard);
}

Plan plan_run(const Study& study, const RunOptions& options, const Concurrency& concurrency) {
  if (!options.shard.valid()) throw InputError("--shard", "I/K needs I from 1 to K");
  if (study.replications < 1 || study.replications > kMaxReplications || study.stopping.batch < 1 ||
      study.stopping.min_replications < 1) {
    throw InputError(fmt::format("replications must be from 1 to {}", kMaxReplications));
  }
  if (options.shard.count > 1 && study.stopping.target_mcse > 0) {
    throw InputError("--shard",
                     "a target MCSE needs all of a cell's replications in one place; use mpirun, "
                     "or a fixed number of replications");
  }
  Plan plan = plan_study(study);
  add_warnings(plan, study, diagnose_designs(study, concurrency));
  plan.manifest.header.command = options.command;
  plan.manifest.header.inputs = inputs_to_store(study_inputs(study), output_path(study, options));
  plan.manifest.shard = options.shard;
  plan.manifest.split = options.shard.count;
  return plan;
}

/// One call of `run_study`. Its thread alone saves and talks; the pipeline and the crew compute.
class StudyRun {
 public:
  StudyRun(const Study& study, const RunOptions& options)
      : study_(study),
        options_(options),
        out_(output_path(study, options)),
        concurrency_(process_concurrency(study, options)),
        plan_(plan_run(study, options, concurrency_)),
        // The settings of a shipped study change with the release, through no slip of the user's.
        ledger_(std::make_unique<Ledger>(
            out_, plan_.manifest, option_defaults(estimators_of(study)),
            study.shipped ? CellSettings::kMayDiffer : CellSettings::kMustAgree)),
        rounds_(study, plan_),
        backlog_(plan_, options.recompute_old),
        progress_(options.log, options.terminal),
        crew_(options.ranks, plan_, [this] { return backlog_.next(); }),
        pipeline_(study, plan_, concurrency_, [this] { return backlog_.next(); }) {}

  RunSummary run() {
    bool finished = false;
    try {
      say_warnings();
      finished = run_rounds();
    } catch (...) {
      end_early(std::current_exception());
    }
    if (finished) {
      say_finished();
    } else {
      end_early(nullptr);
    }
    return {out_, finished, received_, plan_.manifest};
  }

 private:
  bool run_rounds() {
    do {
      const std::int64_t missing = ledger_->read(
          [&](const Snapshot& stored) { return backlog_.fill(stored, rounds_.wanted()); });
      if (missing == 0) continue;
      ledger_->open();
      if (received_ == 0) say_started(missing);
      if (!gather(received_ + missing)) return false;
    } while (study_.stopping.target_mcse > 0 &&
             ledger_->read([&](const Snapshot& stored) { return rounds_.advance(stored); }));

    if (study_.stopping.target_mcse > 0) {
      std::vector<std::int64_t> ends;
      for (StoredCell& stored_cell : plan_.manifest.cells) {
        stored_cell.cell.planned = ends.emplace_back(rounds_.wanted()[ends.size()].last);
      }
      ledger_->end_cells_at(ends);
    }
    ledger_->consolidate();
    return true;
  }

  /// Saves what comes in until this call has made `due` fits. False if it is told to stop first.
  bool gather(std::int64_t due) {
    pipeline_.wake();
    for (Stopwatch since_save; received_ < due;) {
      if (crew_.asked_to_stop() || (options_.should_stop && options_.should_stop())) return false;
      receive(pipeline_.collect(std::chrono::milliseconds(crew_.size() > 1 ? 1 : 20)));
      receive(crew_.exchange());
      pipeline_.rethrow_failure();
      crew_.rethrow_failure();
      if (since_save.seconds() >= options_.save_every || unsaved_.rows.size() >= kRowsInPart) {
        since_save = {};
        save();
      }
      progress_.update(received_, due + rounds_.fits_to_come(), clock_.seconds());
    }
    save();
    return true;
  }

  void receive(const FitBatch& batch) {
    received_ += batch.fits;
    unsaved_.append(batch);
  }

  void save() {
    const std::int64_t fits = unsaved_.fits;
    ledger_->save(std::exchange(unsaved_, {}));
    saved_ += fits;
  }

  /// Saves what it can, frees the file, and throws `failure` if there is one.
  void end_early(std::exception_ptr failure) {
    pipeline_.stop();
    try {
      receive(pipeline_.collect({}));
      save();
      if (!failure) ledger_->consolidate();
    } catch (...) {
      if (!failure) failure = std::current_exception();
    }
    ledger_.reset();
    const std::string saved = fmt::format(" {} new fits are saved in {}; the same command goes on.",
                                          count_text(saved_), out_.string());
    progress_.say("Stopped." + (!failure || saved_ > 0 ? saved : ""));
    if (options_.on_early_end) options_.on_early_end(failure);
    if (failure) std::rethrow_exception(failure);
  }

  void say_warnings() {
    for (const std::string& warning : distinct_warnings(plan_.manifest.cells)) {
      progress_.say("Warning: " + warning + '.');
    }
    if (const std::string change = ledger_->changed_setting(); !change.empty()) {
      progress_.say(fmt::format(
          "The shipped study has changed: {}. Fits with the earlier settings stay, as other cells.",
          change));
    }
    if (!options_.recompute_old) say_revisions();
  }

  /// Of the study's cells, unless it has said just that.
  void say_revisions() {
    if (options_.log == nullptr || !ledger_->earlier()) return;
    const RevisionNotes notes =
        revision_notes(take_census(out_, &plan_.manifest.cells), estimators_of(study_));
    if (notes.warnings == std::exchange(revisions_said_, notes.warnings)) return;
    for (const std::string& warning : notes.warnings) progress_.say("Warning: " + warning + '.');
    if (notes.outdated) progress_.say("To make the older fits again, add --recompute-old.");
  }

  void say_started(std::int64_t missing) {
    std::int64_t wanted = 0;
    for (const auto& range : rounds_.wanted()) wanted += options_.shard.share(range.last);
    const std::int64_t old = backlog_.replacements();
    const std::string besides =
        old > 0            ? fmt::format(" ({} in place of an older revision's)", count_text(old))
        : wanted > missing ? fmt::format(" ({} already stored)", count_text(wanted - missing))
                           : "";
    const auto threads =
        fmt::format("{} thread{}", concurrency_.threads, concurrency_.threads == 1 ? "" : "s");
    progress_.say(fmt::format(
        "{}: {}{} fits to make{}, on {}{}.", out_.string(),
        study_.stopping.target_mcse > 0 ? "at least " : "", count_text(missing), besides,
        crew_.size() > 1 ? fmt::format("{} ranks of ", crew_.size()) : "", threads));
    if (concurrency_.fits < concurrency_.threads) {
      progress_.say(fmt::format("The memory budget allows {} at a time.", concurrency_.fits));
    }
    if (const auto& earlier = ledger_->earlier();
        earlier && earlier->header.provenance != plan_.manifest.header.provenance) {
      progress_.say("Another build or processor made stored fits. The file will record both.");
    }
  }

  void say_finished() {
    progress_.say(received_ == 0 ? fmt::format("{} already has every fit.", out_.string())
                                 : fmt::format("Made {} fits in {}.", count_text(received_),
                                               duration_text(clock_.seconds())));
    if (options_.recompute_old || (received_ > 0 && !revisions_said_.empty())) say_revisions();
    if (rounds_.imprecise_cells() == 0) return;
    progress_.say(
        fmt::format("{} of {} cells reached the maximum of {} replications before an MCSE of {}.",
                    rounds_.imprecise_cells(), plan_.origins.size(),
                    count_text(study_.replications), study_.stopping.target_mcse));
  }

  const Study& study_;
  const RunOptions& options_;
  std::filesystem::path out_;
  Concurrency concurrency_;
  Plan plan_;
  std::unique_ptr<Ledger> ledger_;
  Rounds rounds_;
  Backlog backlog_;
  Progress progress_;
  Stopwatch clock_;
  FitBatch unsaved_;
  std::int64_t received_ = 0;
  std::int64_t saved_ = 0;
  std::vector<std::string> revisions_said_;
  Crew crew_;
  /// Last, so that its threads end before anything that they use.
  Pipeline pipeline_;
};

}  // namespace

RunSummary run_study(const Study& study, const RunOptions& options) {
  return StudyRun(study, options).run();
}

}  // namespace bundlesim
