#include "sim/run.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <rapidcheck.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <set>
#include <sstream>
#include <thread>

#include "sim/backlog.hpp"
#include "sim/progress.hpp"
#include "store/ledger.hpp"
#include "tests/sim/support.hpp"
#include "tests/store/results_support.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

constexpr const char* kTwoEntries = R"("n": [10, 20], "estimators": [
    {"name": "probe", "a": [1, 2, 3]}, {"name": "probe", "label": "other"}])";

void pause_briefly() { std::this_thread::sleep_for(std::chrono::microseconds(200)); }

/// Whether each stored fit is that of the sample which its design, n and number stand for.
bool fits_match_samples(const Study& study, const Results& results) {
  for (const CellResults& stored : results.cells) {
    const Cell& cell = stored.cell;
    for (std::size_t row = 0; row < stored.size(); ++row) {
      const Stream stream(study.seed, cell.design, cell.n, stored.replication[row]);
      const double first = study.experiments[0].design->generate(cell.n, stream).x[0](0, 0);
      const double expected = std::get<double>(cell.options.at("a")) * first;
      if (stored.estimate(row, 0).value != expected) return false;
    }
  }
  return true;
}

}  // namespace

TEST_CASE("An estimator gets its whole grid in one call, on the replication's sample") {
  const ResultsFolder folder;
  std::atomic<int> calls = 0;
  Study study = design1_study(kTwoEntries, [&](const FitRequest&) { ++calls; });
  study.replications = 25;
  const RunSummary run = run_study(study, {.out = folder / "r.h5", .threads = 3});
  CHECK(run.finished);
  CHECK(run.computed == 25 * 8);
  CHECK(calls == 25 * 4);
  CHECK(fits_match_samples(study, read_results(run.out)));
}

TEST_CASE("Fits under way stay within the budget, and never nest on one thread") {
  const ResultsFolder folder;
  std::mutex mutex;
  std::condition_variable joined;
  std::multiset<std::thread::id> fitting;
  std::size_t most = 0;
  std::size_t most_on_a_thread = 0;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  Study study = design1_study(kTwoEntries, [&](const FitRequest&) {
    std::unique_lock lock(mutex);
    const auto mine = fitting.insert(std::this_thread::get_id());
    most = std::max(most, fitting.size());
    most_on_a_thread = std::max(most_on_a_thread, fitting.count(*mine));
    // The first fit waits for company, since a busy machine can be slow to start the other threads.
    joined.notify_all();
    joined.wait_until(lock, deadline, [&] { return most >= 2; });
    lock.unlock();
    tbb::parallel_for(0, 4, [](int) { pause_briefly(); });
    lock.lock();
    fitting.erase(mine);
  });
  study.replications = 60;
  run_study(study, {.out = folder / "r.h5", .threads = 7, .memory = 90 << 20});
  CHECK(most >= 2);
  CHECK(most <= 3);
  CHECK(most_on_a_thread == 1);
}

TEST_CASE("An exception ends the run, keeps its work, and cuts no other fit short") {
  const ResultsFolder folder;
  std::atomic<int> calls = 0;
  std::atomic<int> cut_short = 0;
  Study study = design1_study(kTwoEntries, [&](const FitRequest&) {
    if (++calls == 30) throw std::runtime_error("a bug");
    std::atomic<int> steps = 0;
    tbb::parallel_for(0, 16, [&](int) {
      pause_briefly();
      ++steps;
    });
    cut_short += steps < 16 ? 1 : 0;
  });
  study.replications = 20;
  const RunOptions options{.out = folder / "r.h5", .threads = 4};
  CHECK_THROWS_WITH(run_study(study, options), ContainsSubstring("on design1, n = "));
  CHECK(cut_short == 0);
  CHECK(run_study(study, options).computed < 20 * 8);
  CHECK(fits_match_samples(study, read_results(options.out)));
}

TEST_CASE("A run that is told to stop returns, and the next makes the rest") {
  const ResultsFolder folder;
  std::atomic<int> calls = 0;
  std::atomic<bool> told = false;
  Study study = design1_study(kTwoEntries, [&](const FitRequest&) {
    for (++calls; calls > 50 && !told;) pause_briefly();
  });
  study.replications = 500;
  RunOptions options{.out = folder / "r.h5", .threads = 2};
  options.should_stop = [&] { return told = calls > 50; };
  const RunSummary first = run_study(study, options);
  options.should_stop = {};
  CHECK_FALSE(first.finished);
  CHECK(first.computed + run_study(study, options).computed == 500 * 8);
}

TEST_CASE("Each fit keeps the revision that made it until it is recomputed") {
  const ResultsFolder folder;
  Study study = design1_study(R"("n": 10, "estimators": ["probe"])");
  RunOptions options{.out = folder / "r.h5", .threads = 1};
  const auto revisions_after = [&](int replications) {
    study.replications = replications;
    return read_results(run_study(study, options).out).cells.at(0).revision;
  };
  CHECK(revisions_after(3) == std::vector<std::uint32_t>{1, 1, 1});
  study.experiments[0].entries[0].estimator = std::make_shared<Probe>(Probe::Hook(), 2);
  CHECK(revisions_after(4) == std::vector<std::uint32_t>{1, 1, 1, 2});
  options.recompute_old = true;
  CHECK(revisions_after(1) == std::vector<std::uint32_t>{2, 2, 2, 2});
}

TEST_CASE("The backlog hands out exactly what a shard lacks, replication by replication") {
  Plan plan = plan_study(design1_study(kTwoEntries));
  CHECK(rc::check([&] {
    using Fits = std::set<std::pair<std::uint32_t, std::uint32_t>>;
    const auto between = [](int low, int high) {
      return static_cast<std::uint32_t>(*rc::gen::resize(100, rc::gen::inRange(low, high + 1)));
    };
    const int count = static_cast<int>(between(1, 4));
    const Shard shard = plan.manifest.shard = {between(1, count), count};
    std::vector<ReplicationRange> wanted;
    const bool recompute = between(0, 1) == 1;
    FitBatch present;
    Fits lacking;
    for (std::uint32_t cell = 0; cell < 8; ++cell) {
      const ReplicationRange range =
          wanted.emplace_back(ReplicationRange{between(1, 5), between(4, 12)});
      for (std::uint32_t r = 1; r <= 14; ++r) {
        const bool stored = between(0, 2) == 0;
        const std::uint32_t revision = between(0, 2);  // The estimator's is 1.
        if (stored) present.add(cell, r, failed_fit("none"), 1, {revision});
        const bool inside = r >= range.first && r <= range.last;
        const bool due =
            stored ? recompute && revision == 0 && (inside || range.first == 1) : inside;
        if (due && r % count == shard.index % count) lacking.emplace(r, cell);
      }
    }
    const ResultsFolder folder;
    Ledger ledger(folder / "r.h5", plan.manifest);
    ledger.open();
    ledger.save(present);

    Backlog backlog(plan, recompute);
    RC_ASSERT(backlog.fill(ledger.stored(), wanted) == std::ssize(lacking));
    while (const std::optional<Task> task = backlog.next()) {
      RC_ASSERT(!lacking.empty() && task->replication == lacking.begin()->first);
      RC_ASSERT(task->cells.front() / 4 == task->cells.back() / 4);
      for (const auto cell : task->cells) RC_ASSERT(lacking.erase({task->replication, cell}) == 1U);
    }
    RC_ASSERT(lacking.empty());
  }));
}

TEST_CASE("A log gets a few plain lines, however long the run") {
  std::ostringstream log;
  Progress progress(&log, false);
  for (int second = 0; second <= 3600; ++second) progress.update(10 * second, 72'000, second);
  const std::string text = log.str();
  CHECK(text.starts_with("  0%  100 of 72,000 fits  ETA 1 h 59 min\n"));
  CHECK(std::ranges::count(text, '\n') < 30);
  CHECK(text.find('\r') == std::string::npos);
}

}  // namespace bundlesim
