#include "sim/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <utility>

#include "sim/mpi/crew.hpp"
#include "sim/pipeline.hpp"
#include "sim/preparation.hpp"
#include "sim/progress.hpp"
#include "sim/revisions.hpp"
#include "sim/script_checks.hpp"
#include "sim/stopping.hpp"
#include "sim/study_sources.hpp"
#include "sim/warnings.hpp"
#include "store/ledger.hpp"
#include "store/stored_inputs.hpp"

namespace bundlesim {
namespace {

/// Cheap fits are saved by number, and not by the clock, so that memory stays bounded.
constexpr std::size_t kRowsInPart = 1 << 17;
constexpr std::chrono::milliseconds kPauseBetweenLooks(20);

std::filesystem::path output_path(const Study& study, const RunOptions& options) {
  if (!options.out.empty()) return options.out;
  const auto [index, count] = options.shard;
  const std::string shard = count > 1 ? fmt::format(".shard-{}-of-{}", index, count) : "";
  return fmt::format("results/{}{}.h5", study.name.empty() ? "study" : study.name, shard);
}

std::string where_saved(const std::filesystem::path& out, std::int64_t fits) {
  std::error_code unknown;
  if (fits > 0 && !exists(out, unknown) && !unknown) {
    return fmt::format(
        " {0} was moved or deleted during the run. {1} new fits are in the folder {2}.parts that "
        "was beside it. Put the file back, or give that folder the file's new name with .parts.",
        out.string(), count_text(fits), out.filename().string());
  }
  return fmt::format(" {} new fits are saved in {}; the same command goes on.", count_text(fits),
                     out.string());
}

Plan plan_run(const Study& study, const RunOptions& options) {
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
  plan.manifest.header.command = options.command;
  plan.manifest.header.inputs = inputs_to_store(study_inputs(study), output_path(study, options));
  plan.manifest.shard = options.shard;
  plan.manifest.split = options.shard.count;
  return plan;
}

/// Thrown once a run that was told to stop in a check of its scripts has ended.
struct StoppedInCheck {};

/// One call of `run_study`. Its thread alone saves and talks; the pipeline and the crew compute.
class StudyRun {
 public:
  StudyRun(const Study& study, const RunOptions& options)
      : study_(study),
        options_(options),
        out_(output_path(study, options)),
        concurrency_(process_concurrency(study, options)),
        plan_(plan_run(study, options)),
        progress_(options.log, options.terminal),
        ledger_(std::make_unique<Ledger>(out_, plan_.manifest, ledger_options())),
        rounds_(study, plan_),
        backlog_(plan_, options.recompute_old),
        checks_(study, plan_, out_, concurrency_.fits, [this](const auto& work) { attend(work); }),
        crew_(options.ranks, plan_, [this] { return backlog_.next(); }),
        pipeline_(study, plan_, concurrency_, [this] { return backlog_.next(); }) {}

  RunSummary run() try {
    prepare();
    bool finished = false;
    try {
      say_warnings();
      say_changes();
      finished = run_rounds();
    } catch (const StoppedInCheck&) {
      throw;
    } catch (...) {
      end_early(std::current_exception());
    }
    if (finished) {
      say_finished();
    } else {
      end_early(nullptr);
    }
    return {out_, finished, received_, plan_.manifest};
  } catch (const StoppedInCheck&) {
    return {out_, false, received_, plan_.manifest};
  }

 private:
  LedgerOptions ledger_options() {
    // The settings of a shipped study change with the release, through no slip of the user's.
    return {option_defaults(estimators_of(study_)),
            study_.shipped ? CellSettings::kMayDiffer : CellSettings::kMustAgree,
            options_.recompute_changed, [this](const std::string& note) { progress_.say(note); }};
  }

  /// Checks the designs, and that the scripts still give their stored fits.
  void prepare() {
    open_ = open_cells(study_, plan_, *ledger_, options_.recompute_old);
    add_or_keep_warnings(plan_, study_, concurrency_, ledger_->earlier(), open_);
    ledger_->amend(plan_.manifest);
    if (!ledger_->earlier()) return;
    const std::vector<ChangedCell> changed =
        checks_.find_changes(open_, options_.recompute_changed);
    if (!changed.empty() && !options_.recompute_changed) {
      throw InputError(
          out_.string(),
          fmt::format("{} no longer gives its stored fits: {}. Something that its script uses has "
                      "changed, such as a module, a data file or a package. Nothing was changed; "
                      "choose another --out, or {}",
                      cell_name(changed[0].cell->cell), changed[0].how, kAdviceToRecompute));
    }
    ledger_->amend(plan_.manifest);
    if (changed.empty()) return;
    ledger_->set_aside([&](const StoredCell& stored) {
      return std::ranges::any_of(changed, [&](const ChangedCell& one) {
        return one.cell->definition == stored.definition;
      });
    });
    open_ = open_cells(study_, plan_, *ledger_, options_.recompute_old);
  }

  bool told_to_stop() const {
    return crew_.asked_to_stop() || (options_.should_stop && options_.should_stop());
  }

  void attend(const std::function<void()>& work) {
    std::future<void> done = std::async(std::launch::async, work);
    while (done.wait_for(kPauseBetweenLooks) != std::future_status::ready) {
      if (!told_to_stop()) continue;
      end_early(nullptr);
      throw StoppedInCheck();
    }
    done.get();
  }

  /// Only its fits show all the files and packages that a script uses.
  void record_scripts() {
    Results& header = plan_.manifest.header;
    header.inputs = inputs_to_store(study_inputs(study_), out_);
    const auto runtimes = script_runtimes(study_);
    std::erase_if(header.provenance,
                  [&](const auto& fact) { return runtimes.contains(fact.first); });
    header.provenance.insert(header.provenance.end(), runtimes.begin(), runtimes.end());
    ledger_->amend(plan_.manifest);
  }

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

    if (received_ > 0) {
      checks_.find_unrepeatable(open_);
      record_scripts();
      say_warnings();
    }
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
      if (told_to_stop()) return false;
      receive(
          pipeline_.collect(crew_.size() > 1 ? std::chrono::milliseconds(1) : kPauseBetweenLooks));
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
    for (const ResultRow& row : batch.rows)
      failed_by_machine_ += row.quantity == 0 ? row.transient : 0;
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
      if (!failure && saved_ > 0) record_scripts();
      if (!failure) ledger_->consolidate();
    } catch (...) {
      if (!failure) failure = std::current_exception();
    }
    ledger_.reset();
    progress_.say("Stopped." + (!failure || saved_ > 0 ? where_saved(out_, saved_) : ""));
    if (options_.on_early_end) options_.on_early_end(failure);
    if (failure) std::rethrow_exception(failure);
  }

  /// Those that it has not yet said.
  void say_warnings() {
    for (const std::string& warning : distinct_warnings(plan_.manifest.cells)) {
      if (std::ranges::count(warnings_said_, warning) > 0) continue;
      progress_.say("Warning: " + warnings_said_.emplace_back(warning) + '.');
    }
  }

  void say_changes() {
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
        earlier &&
        earlier->header.provenance != unite(*earlier, plan_.manifest).header.provenance) {
      progress_.say("Another build or processor made stored fits. The file will record both.");
    }
  }

  void say_finished() {
    progress_.say(received_ == 0 ? fmt::format("{} already has every fit.", out_.string())
                                 : fmt::format("Made {} fits in {}.", count_text(received_),
                                               duration_text(clock_.seconds())));
    if (options_.recompute_old || (received_ > 0 && !revisions_said_.empty())) say_revisions();
    if (failed_by_machine_ > 0) progress_.say(failures_of_machine(failed_by_machine_));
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
  Progress progress_;
  std::unique_ptr<Ledger> ledger_;
  Rounds rounds_;
  Backlog backlog_;
  ScriptChecks checks_;
  /// The cells to which it may add fits.
  std::vector<bool> open_;
  Stopwatch clock_;
  FitBatch unsaved_;
  std::int64_t received_ = 0;
  std::int64_t saved_ = 0;
  std::int64_t failed_by_machine_ = 0;
  std::vector<std::string> warnings_said_;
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
