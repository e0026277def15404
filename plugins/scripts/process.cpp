#include "plugins/scripts/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <thread>

#include "plugins/scripts/spawn.hpp"

namespace bundlesim::scripts {
namespace {

constexpr std::size_t kPrintedBytesKept = 8000;
constexpr int kPollMilliseconds = 50;
[[maybe_unused]] constexpr int kRequestBytesBuffered = 1 << 17;

#ifdef __APPLE__
constexpr std::size_t kUnitOfPeak = 1;
#else
constexpr std::size_t kUnitOfPeak = 1024;
#endif

void kill_and_reap(pid_t child, rusage* usage = nullptr) {
  kill(child, SIGKILL);
  while (wait4(child, nullptr, 0, usage) < 0 && errno == EINTR) continue;
}

/// As write, but a reader that has gone is an error and not a signal.
ssize_t write_without_signal(int descriptor, std::string_view bytes) {
#ifdef F_SETNOSIGPIPE
  fcntl(descriptor, F_SETNOSIGPIPE, 1);
  return ::write(descriptor, bytes.data(), bytes.size());
#else
  sigset_t broken_pipe;
  sigset_t former;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &former);
  const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
  const int error = errno;
  const timespec at_once{};
  sigtimedwait(&broken_pipe, nullptr, &at_once);
  pthread_sigmask(SIG_SETMASK, &former, nullptr);
  errno = error;
  return written;
#endif
}

bool worth_retrying(ssize_t result) { return result < 0 && (errno == EAGAIN || errno == EINTR); }

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

Process::Process(const std::vector<std::string>& words, const std::vector<std::string>& settings) {
  Pipe requests = make_pipe();
  Pipe replies = make_pipe();
  Pipe output = make_pipe();
  requests_ = std::move(requests.writer);
  replies_ = std::move(replies.reader);
  output_ = std::move(output.reader);
  for (const Descriptor* end : {&requests_, &replies_, &output_}) {
    fcntl(end->get(), F_SETFL, O_NONBLOCK);
  }
#ifdef F_SETPIPE_SZ
  // Most requests then take one write, and wake the worker once. A refusal does no harm.
  fcntl(requests_.get(), F_SETPIPE_SZ, kRequestBytesBuffered);
#endif
  // The guard's group also keeps a terminal's Ctrl-C from failing the fits under way.
  guard_ = spawn_guard();
  try {
    const int printing = output.writer.get();
    worker_ = spawn(words, settings,
                    {-1, printing, printing, requests.reader.get(), replies.writer.get()}, guard_);
  } catch (...) {
    kill_and_reap(guard_);
    throw;
  }
}

std::size_t Process::end() {
  for (int turn = 0; turn < 1000 && requests_.get() < 0 && running(); ++turn) {
    take_printed();
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  if (guard_ != 0) {
    kill(-guard_, SIGKILL);
    kill_and_reap(std::exchange(guard_, 0));
  }
  if (worker_ != 0) kill_and_reap(std::exchange(worker_, 0), &usage_);
  return usage_.ru_maxrss * kUnitOfPeak;
}

void Process::begin(double seconds) {
  limit_ = seconds;
  spent_ = 0;
  take_printed();
  printed_.clear();
}

void Process::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write_without_signal(requests_.get(), bytes);
    if (written > 0) {
      bytes.remove_prefix(written);
    } else if (!worth_retrying(written) || (!ready(requests_, POLLOUT) && !running())) {
      report_end();
    }
  }
}

void Process::read(void* into, std::size_t size) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = ::read(replies_.get(), static_cast<char*>(into) + done, size - done);
    // A child of the worker may hold the pipe open, so its end is not the only sign of a crash.
    if (count > 0) {
      done += count;
    } else if (!worth_retrying(count) || (!ready(replies_, POLLIN) && !running())) {
      report_end();
    }
  }
}

std::string Process::printed() {
  take_printed();
  return printed_;
}

bool Process::running() {
  if (worker_ != 0 && wait4(worker_, &status_, WNOHANG, &usage_) != 0) worker_ = 0;
  return worker_ != 0;
}

bool Process::ready(const Descriptor& descriptor, short event) {
  if (spent_ > limit_) {
    throw WorkerLost(fmt::format("passed the time limit of {} s", limit_),
                     WorkerLost::Cause::kMachine);
  }
  std::array<pollfd, 2> watched{{{descriptor.get(), event, 0}, {output_.get(), POLLIN, 0}}};
  const auto start = std::chrono::steady_clock::now();
  poll(watched.data(), watched.size(), kPollMilliseconds);
  if (watched[1].revents != 0) take_printed();
  // A far longer wait than was asked for means that the job was suspended, which does not count.
  const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
  spent_ += std::min(waited.count(), 0.5);
  return watched[0].revents != 0;
}

void Process::take_printed() {
  std::array<char, 1 << 16> buffer;
  const ssize_t count = ::read(output_.get(), buffer.data(), buffer.size());
  if (count == 0) output_ = Descriptor();
  if (count > 0) printed_.append(buffer.data(), count);
  if (printed_.size() > kPrintedBytesKept) printed_.erase(0, printed_.size() - kPrintedBytesKept);
}

void Process::report_end() {
  // Its pipes close a moment before it can be reaped.
  while (running()) ready(Descriptor(), 0);
  if (!WIFSIGNALED(status_)) {
    throw WorkerLost(fmt::format("exited with status {}", WEXITSTATUS(status_)));
  }
  const int signal = WTERMSIG(status_);
  using enum WorkerLost::Cause;
  if (signal == SIGKILL) throw WorkerLost("was killed, as happens when memory runs out", kMachine);
  const bool asked = signal == SIGTERM || signal == SIGINT || signal == SIGHUP;
  const auto other = signal == SIGXCPU ? kMachine : kScript;
  throw WorkerLost(fmt::format("crashed with signal {} ({})", signal, strsignal(signal)),
                   asked ? kAskedToEnd : other);
}

}  // namespace bundlesim::scripts
