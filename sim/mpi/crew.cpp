#include "sim/mpi/crew.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/info.h>

#include <algorithm>
#include <thread>

#include "sim/progress.hpp"

namespace bundlesim {

Crew::Crew(Ranks* ranks, const Plan& plan, TaskSource source)
    : ranks_(ranks), fingerprint_(plan_fingerprint(plan)), source_(std::move(source)) {}

FitBatch Crew::exchange() {
  using State = Delivery::State;
  FitBatch fits;
  // A bounded number, so that a stream of letters cannot put off saving.
  for (int letters = 0; letters < 2 * (size() - 1) && !failure_; ++letters) {
    const std::optional<Ranks::Letter> letter = ranks_->receive();
    if (!letter) break;
    const Delivery delivery = decode_delivery(letter->bytes);
    const auto place = [&] { return fmt::format("rank {}", letter->from); };
    if (delivery.state == State::kBadInput) {
      failure_ = std::make_exception_ptr(InputError(place(), delivery.cause));
    } else if (delivery.state == State::kFailed) {
      failure_ = std::make_exception_ptr(std::runtime_error(place() + ": " + delivery.cause));
    } else if (delivery.fingerprint != fingerprint_) {
      failure_ = std::make_exception_ptr(
          InputError(place(), "it has another study or another build than rank 0"));
    } else {
      asked_to_stop_ |= delivery.state == State::kInterrupted;
      fits.append(delivery.fits);
      if (delivery.wants > 0) requests_.push_back({letter->from, delivery.wants});
    }
  }
  answer_requests();
  return fits;
}

void Crew::answer_requests() {
  for (; !requests_.empty(); requests_.pop_front()) {
    Assignment assignment;
    while (assignment.tasks.size() < requests_.front().tasks) {
      std::optional<Task> task = source_();
      if (!task) break;
      assignment.tasks.push_back(*std::move(task));
    }
    // The request waits, since a stopping rule may bring another round.
    if (assignment.tasks.empty()) return;
    ranks_->send(requests_.front().rank, encode(assignment));
  }
}

void Crew::rethrow_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

void dismiss_ranks(Ranks& ranks, int status) {
  constexpr double kPatienceSeconds = 60;
  for (int rank = 1; rank < ranks.size(); ++rank) ranks.send(rank, encode(Assignment{{}, true}));
  const Stopwatch clock;
  for (int present = ranks.size() - 1; present > 0;) {
    if (const auto letter = ranks.receive()) {
      present -= decode_delivery(letter->bytes).state == Delivery::State::kLeaving ? 1 : 0;
    } else if (clock.seconds() < kPatienceSeconds) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    } else {
      return ranks.abort(status);
    }
  }
}

Concurrency process_concurrency(const Study& study, const RunOptions& options) {
  const int sharing = options.ranks != nullptr ? options.ranks->neighbours() : 1;
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / sharing;
  const int threads = std::clamp(share, 1, tbb::info::default_concurrency());
  return concurrency_within(study, options.threads > 0 ? options.threads : threads,
                            options.memory > 0 ? options.memory : default_memory_budget(sharing));
}

}  // namespace bundlesim
