#include "sim/pipeline.hpp"

#include <oneapi/tbb/flow_graph.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <utility>

#include "model/sample.hpp"
#include "sim/steps.hpp"

namespace bundlesim {
namespace {

/// With this many rows uncollected the graph takes no new task, so a slow disk cannot fill memory.
constexpr std::size_t kMostUncollectedRows = 1 << 18;

struct SampleInFlight {
  Task task;
  Sample sample;
  /// Only the writer counts it down.
  std::size_t cells_left = 0;
};

/// One estimator's share of a task.
struct FitJob {
  std::shared_ptr<SampleInFlight> flight;
  std::span<const std::uint32_t> cells;
  FitBatch fits;
};

}  // namespace

Pipeline::Pipeline(const Study& study, const Plan& plan, Concurrency concurrency, TaskSource source)
    : source_(std::move(source)), thread_([this, &study, &plan, concurrency] {
        try {
          std::optional<tbb::global_control> more_threads_than_cores;
          if (concurrency.threads > tbb::info::default_concurrency()) {
            more_threads_than_cores.emplace(tbb::global_control::max_allowed_parallelism,
                                            concurrency.threads);
          }
          tbb::task_arena(concurrency.threads).execute([&] { work(study, plan, concurrency); });
        } catch (...) {
          fail(std::current_exception());
        }
      }) {}

Pipeline::~Pipeline() {
  stop();
  thread_.join();
}

void Pipeline::work(const Study& study, const Plan& plan, Concurrency concurrency) {
  namespace flow = tbb::flow;
  using Flight = std::shared_ptr<SampleInFlight>;
  using Job = std::shared_ptr<FitJob>;
  // An exception must not reach TBB, which would cancel the nested loops of other fits and let
  // them return half-made estimates.
  const auto unless_stopped = [this](const auto& step) {
    try {
      if (!stopped_) step();
    } catch (...) {
      fail(std::current_exception());
    }
  };

  flow::graph graph;
  // Each sample in flight holds a token, which the writer returns.
  int tokens = concurrency.samples;
  flow::multifunction_node<int, std::tuple<Flight>> feed(
      graph, flow::serial, [&](int returned, auto& ports) {
        for (tokens += returned; tokens > 0; --tokens) {
          std::optional<Task> task = next_task();
          if (!task) break;
          const std::size_t cells = task->cells.size();
          std::get<0>(ports).try_put(
              std::make_shared<SampleInFlight>(SampleInFlight{*std::move(task), {}, cells}));
        }
      });
  flow::multifunction_node<Flight, std::tuple<Job>> generate(
      graph, flow::unlimited, [&](const Flight& flight, auto& ports) {
        const Task& task = flight->task;
        unless_stopped(
            [&] { flight->sample = draw_sample(study, plan, task.cells[0], task.replication); });
        for (auto first = task.cells.begin(); first != task.cells.end();) {
          const auto end = std::find_if(first, task.cells.end(), [&](std::uint32_t cell) {
            return plan.origins[cell].entry != plan.origins[*first].entry;
          });
          std::get<0>(ports).try_put(std::make_shared<FitJob>(FitJob{flight, {first, end}, {}}));
          first = end;
        }
      });
  flow::function_node<Job, Job> fit(graph, concurrency.fits, [&](const Job& job) {
    const SampleInFlight& flight = *job->flight;
    unless_stopped([&] {
      job->fits = fit_cells(study, plan, flight.sample, job->cells, flight.task.replication);
    });
    return job;
  });
  flow::function_node<Job, int> write(graph, flow::serial, [&](const Job& job) {
    deliver(job->fits);
    job->flight->cells_left -= job->cells.size();
    if (job->flight->cells_left > 0) return 0;
    job->flight->sample = {};
    return 1;
  });
  make_edge(flow::output_port<0>(feed), generate);
  make_edge(flow::output_port<0>(generate), fit);
  make_edge(fit, write);
  make_edge(write, feed);

  while (await_wake()) {
    feed.try_put(0);
    graph.wait_for_all();
  }
}

bool Pipeline::await_wake() {
  std::unique_lock lock(mutex_);
  busy_ = false;
  changed_.notify_all();
  changed_.wait(lock, [&] { return woken_ || stopped_; });
  woken_ = false;
  busy_ = !stopped_;
  return busy_;
}

std::optional<Task> Pipeline::next_task() {
  const std::scoped_lock lock(mutex_);
  if (stopped_ || finished_.rows.size() >= kMostUncollectedRows) return std::nullopt;
  return source_();
}

void Pipeline::deliver(const FitBatch& batch) {
  const std::scoped_lock lock(mutex_);
  finished_.append(batch);
}

void Pipeline::fail(std::exception_ptr failure) {
  const std::scoped_lock lock(mutex_);
  if (!failure_) failure_ = std::move(failure);
  stopped_ = true;
}

void Pipeline::wake() {
  const std::scoped_lock lock(mutex_);
  woken_ = true;
  changed_.notify_all();
}

void Pipeline::stop() {
  const std::scoped_lock lock(mutex_);
  stopped_ = true;
  changed_.notify_all();
}

FitBatch Pipeline::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [&] { return !busy_ && finished_.fits > 0; });
  if (finished_.rows.size() >= kMostUncollectedRows) {
    woken_ = true;
    changed_.notify_all();
  }
  return std::exchange(finished_, {});
}

void Pipeline::rethrow_failure() {
  const std::scoped_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace bundlesim
