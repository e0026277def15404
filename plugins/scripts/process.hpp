#pragma once

#include <sys/resource.h>
#include <sys/types.h>

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bundlesim::scripts {

/// A worker ended, or ran out of time. The text follows its subject: "exited with status 3".
class WorkerLost : public std::runtime_error {
 public:
  enum class Cause {
    kScript,
    /// A time limit, or a lack of memory.
    kMachine,
    /// SIGTERM, SIGINT or SIGHUP, as a scheduler sends to every process of a job.
    kAskedToEnd
  };

  explicit WorkerLost(const std::string& how, Cause why = Cause::kScript)
      : std::runtime_error(how), cause(why) {}

  Cause cause;
};

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }

 private:
  int number_;
};

/// A child process that reads requests on descriptor 3 and replies on 4, so that nothing it prints
/// can be taken for a reply. Neither it nor its own children outlive this object, or this process.
class Process {
 public:
  /// `words` start with the program's path, and `settings` are NAME=VALUE. A setting yields to one
  /// that the environment has. Throws std::system_error if the program cannot be started.
  Process(const std::vector<std::string>& words, const std::vector<std::string>& settings);
  Process(const Process&) = delete;
  ~Process() { end(); }

  /// Allows this long for the reads and writes that follow, and forgets what was printed.
  void begin(double seconds);
  /// Both throw WorkerLost.
  void write(std::string_view bytes);
  void read(void* into, std::size_t size);

  /// The end of what it wrote to its standard output and error since `begin`.
  std::string printed();
  bool running();
  /// Closes the requests, at which a worker ends by itself. `end` then gives it a moment.
  void hang_up() { requests_ = Descriptor(); }
  /// Kills it and its children, and returns the most bytes that it ever held.
  std::size_t end();

 private:
  /// Waits a short while for the descriptor, and meanwhile takes what is printed.
  bool ready(const Descriptor& descriptor, short event);
  void take_printed();
  [[noreturn]] void report_end();

  Descriptor requests_;
  Descriptor replies_;
  Descriptor output_;
  pid_t guard_ = 0;
  pid_t worker_ = 0;
  int status_ = 0;
  rusage usage_{};
  double limit_ = 0;
  double spent_ = 0;
  std::string printed_;
};

}  // namespace bundlesim::scripts
