#pragma once

#include <deque>
#include <exception>
#include <functional>

#include "sim/memory.hpp"
#include "sim/mpi/messages.hpp"
#include "sim/mpi/ranks.hpp"
#include "sim/run.hpp"

namespace bundlesim {

/// Rank 0's side of a job: it hands tasks to the other ranks as they come free.
class Crew {
 public:
  /// Without ranks, there is nothing to exchange.
  Crew(Ranks* ranks, const Plan& plan, TaskSource source);

  /// The ranks, this one included.
  int size() const { return ranks_ != nullptr ? ranks_->size() : 1; }
  /// Answers requests, and returns the fits that have come in. It does not wait.
  FitBatch exchange();
  bool asked_to_stop() const { return asked_to_stop_; }
  /// Throws the first error of another rank.
  void rethrow_failure() const;

 private:
  struct Request {
    int rank = 0;
    std::uint32_t tasks = 0;
  };

  void answer_requests();

  Ranks* ranks_;
  std::uint64_t fingerprint_;
  TaskSource source_;
  std::deque<Request> requests_;
  bool asked_to_stop_ = false;
  std::exception_ptr failure_;
};

/// Rank 0 calls this however its work ends. It aborts the job with `status` if a rank is silent.
void dismiss_ranks(Ranks& ranks, int status);

/// The part of every rank but 0, with `options.ranks` set. Errors go to rank 0, which reports them.
/// Returns once dismissed, after calling `on_early_end` if a fit is still under way.
void serve_study(const std::function<Study()>& load, const RunOptions& options);

/// What this process may use. By default the ranks on a machine share its cores and memory evenly.
Concurrency process_concurrency(const Study& study, const RunOptions& options);

}  // namespace bundlesim
