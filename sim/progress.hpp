#pragma once

#include <chrono>
#include <cstdint>
#include <iosfwd>
#include <string>

namespace bundlesim {

/// Such as "12,345".
std::string count_text(std::int64_t count);
/// Such as "4.2 s", "3 min 05 s" or "26 h 10 min".
std::string duration_text(double seconds);

/// A sentence on so many fits that a run will try again.
std::string failures_of_machine(std::int64_t fits);

bool stderr_takes_a_bar();

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A bar with an ETA on a terminal, and elsewhere plain lines that grow ever rarer.
class Progress {
 public:
  /// With no log, it is silent.
  Progress(std::ostream* log, bool terminal) : log_(log), terminal_(terminal) {}

  /// `done` of `total` fits took `seconds`. Shows it if it is time to.
  void update(std::int64_t done, std::int64_t total, double seconds);
  /// The same for a share of one fit, whose end cannot be foreseen.
  void advance(double share, double seconds);
  /// A line that stays, in place of the bar.
  void say(const std::string& line);
  /// Takes the bar away.
  void clear();

 private:
  bool is_due(double seconds);
  void show(int percent, const std::string& detail);

  std::ostream* log_;
  bool terminal_;
  bool bar_shown_ = false;
  double last_shown_ = 0;
};

}  // namespace bundlesim
