#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "sim/memory.hpp"
#include "sim/plan.hpp"
#include "sim/task.hpp"
#include "store/rows.hpp"

namespace bundlesim {

/// The flow graph: draw a sample → fan out across estimators → one writer. It runs on threads of
/// its own, so that its owner can save, show progress and stop while long fits are under way.
class Pipeline {
 public:
  Pipeline(const Study& study, const Plan& plan, Concurrency concurrency, TaskSource source);
  /// Waits for the fits under way.
  ~Pipeline();

  /// Says that the source may have tasks again.
  void wake();
  /// Starts no further fit.
  void stop();

  /// The fits finished since the last call, once the graph has run dry or `patience` has passed.
  FitBatch collect(std::chrono::microseconds patience);
  /// Throws what a design or an estimator threw, which has stopped the graph.
  void rethrow_failure();

 private:
  void work(const Study& study, const Plan& plan, Concurrency concurrency);
  bool await_wake();
  std::optional<Task> next_task();
  void deliver(const FitBatch& batch);
  void fail(std::exception_ptr failure);

  TaskSource source_;
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool woken_ = false;
  bool busy_ = false;
  FitBatch finished_;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace bundlesim
