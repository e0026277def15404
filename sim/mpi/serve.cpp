#include <algorithm>
#include <utility>

#include "sim/mpi/crew.hpp"
#include "sim/pipeline.hpp"
#include "sim/progress.hpp"

namespace bundlesim {
namespace {

/// A rank holds about this much work in reserve, which covers the wait while rank 0 saves.
constexpr double kReserveSeconds = 0.1;
constexpr double kSecondsBetweenDeliveries = 0.25;
constexpr std::size_t kLargestReserve = 1 << 14;
constexpr std::chrono::milliseconds kPollPause(2);

/// The tasks that a rank has been given and has not started.
class TaskReserve {
 public:
  void add(const std::vector<Task>& tasks) {
    const std::scoped_lock lock(mutex_);
    tasks_.insert(tasks_.end(), tasks.begin(), tasks.end());
  }

  std::optional<Task> take() {
    const std::scoped_lock lock(mutex_);
    if (tasks_.empty()) return std::nullopt;
    Task task = std::move(tasks_.front());
    tasks_.pop_front();
    ++taken_;
    return task;
  }

  /// How many to ask for, at the pace so far. None while it has enough.
  std::uint32_t shortfall(int samples_in_flight) {
    const std::scoped_lock lock(mutex_);
    if (taken_ == 0) return tasks_.empty() ? samples_in_flight : 0;
    const double pace = static_cast<double>(taken_) / std::max(clock_.seconds(), kReserveSeconds);
    const auto enough = std::clamp<std::size_t>(pace * kReserveSeconds, 1, kLargestReserve);
    return tasks_.size() < enough ? enough : 0;
  }

 private:
  std::mutex mutex_;
  std::deque<Task> tasks_;
  std::int64_t taken_ = 0;
  Stopwatch clock_;
};

class Server {
 public:
  Server(Study study, const RunOptions& options)
      : options_(options),
        study_(std::move(study)),
        plan_(plan_study(study_)),
        fingerprint_(plan_fingerprint(plan_)),
        concurrency_(process_concurrency(study_, options)),
        pipeline_(study_, plan_, concurrency_, [this] { return reserve_.take(); }) {}

  void work_until_dismissed() {
    while (read_assignment()) {
      const FitBatch fits = pipeline_.collect(kPollPause);
      pipeline_.rethrow_failure();
      undelivered_.append(fits);
      fits_due_ -= fits.fits;
      deliver_if_due();
    }
  }

  /// Whether a fit may still be under way.
  bool stop() {
    pipeline_.stop();
    return fits_due_ > 0;
  }

 private:
  /// False once dismissed.
  bool read_assignment() {
    const std::optional<Ranks::Letter> letter = options_.ranks->receive();
    if (!letter) return true;
    const Assignment assignment = decode_assignment(letter->bytes);
    for (const Task& task : assignment.tasks) fits_due_ += std::ssize(task.cells);
    reserve_.add(assignment.tasks);
    pipeline_.wake();
    asking_ = false;
    return !assignment.dismissed;
  }

  void deliver_if_due() {
    const bool interrupt = !interrupted_ && options_.should_stop && options_.should_stop();
    const std::uint32_t wants = asking_ ? 0 : reserve_.shortfall(concurrency_.samples);
    const bool overdue = fits_due_ == 0 || since_delivery_.seconds() >= kSecondsBetweenDeliveries;
    if (!interrupt && wants == 0 && !(overdue && undelivered_.fits > 0)) return;
    const auto state = interrupt ? Delivery::State::kInterrupted : Delivery::State::kWorking;
    options_.ranks->send(
        0, encode(Delivery{state, "", fingerprint_, wants, std::exchange(undelivered_, {})}));
    interrupted_ |= interrupt;
    asking_ |= wants > 0;
    since_delivery_ = {};
  }

  const RunOptions& options_;
  Study study_;
  Plan plan_;
  std::uint64_t fingerprint_;
  Concurrency concurrency_;
  TaskReserve reserve_;
  FitBatch undelivered_;
  std::int64_t fits_due_ = 0;
  bool asking_ = false;
  bool interrupted_ = false;
  Stopwatch since_delivery_;
  Pipeline pipeline_;
};

}  // namespace

void serve_study(const std::function<Study()>& load, const RunOptions& options) {
  using State = Delivery::State;
  Ranks& ranks = *options.ranks;
  std::optional<Server> server;
  try {
    server.emplace(load(), options).work_until_dismissed();
  } catch (const std::exception& error) {
    const bool input = dynamic_cast<const InputError*>(&error) != nullptr;
    ranks.send(0, encode(Delivery{input ? State::kBadInput : State::kFailed, error.what()}));
    for (bool dismissed = false; !dismissed; std::this_thread::sleep_for(kPollPause)) {
      const std::optional<Ranks::Letter> letter = ranks.receive();
      dismissed = letter && decode_assignment(letter->bytes).dismissed;
    }
  }
  ranks.send(0, encode(Delivery{State::kLeaving}));
  if (server && server->stop() && options.on_early_end) options.on_early_end(nullptr);
}

}  // namespace bundlesim
