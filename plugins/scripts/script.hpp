#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "plugins/scripts/language.hpp"
#include "plugins/scripts/message.hpp"

namespace bundlesim::scripts {

/// What came of calling a function of a script.
struct Outcome {
  /// Why there is no value, with the script's name and line; or "".
  std::string failure{};
  Returned value{};
  std::string printed{};
  /// Those that the language raised, each once.
  std::vector<std::string> warnings{};
  /// Whether the failure is the machine's, so that another try may succeed.
  bool by_machine = false;
};

/// What a script's workers have been seen to use so far.
struct Footprint {
  /// The user's files that they read, by their absolute paths.
  std::set<std::string> files{};
  /// Such as "scipy 1.10.1".
  std::set<std::string> packages{};
  /// The most that one held, of those that were retired.
  std::size_t bytes = 0;
  /// What the first took to start and load the script.
  double seconds_to_start = 0;
};

/// A file in Python or R, and the workers that have loaded it. Any number of threads may share one:
/// a call takes an idle worker or starts another, so there are never more than calls at once.
class Script {
 public:
  /// Loads the file in a first worker. Throws InputError with the cause. See `start_worker`.
  Script(std::filesystem::path path, const std::string& interpreter);
  ~Script();

  std::string file_name() const { return path_.filename(); }
  const Language& language() const { return language_; }
  const std::string& versions() const { return versions_; }
  /// Changes with the text of the file, and of the user's other files that it loads.
  const std::string& hash() const { return hash_; }
  /// The value of `constants` or `truth` in the loaded script, the lines of `discrete` or `extra`,
  /// or the text "a function" for one that we may call. Null if the script does not define it.
  const Returned* defined(const std::string& name) const { return defined_.find(name); }
  /// Throws InputError unless the script defines the function that `signature` shows.
  void require_function(const std::string& signature) const;

  /// An error, a crash or too long a wait is a failure. Throws only if no worker can be started.
  Outcome call(const Request& request, double time_limit) const;
  /// Ends the idle workers, so that the next call finds no trace of earlier ones.
  void retire_workers() const;
  Footprint footprint() const;

 private:
  Outcome exchange(Process& worker, const Request& request, double seconds) const;
  Returned load_into(Worker& worker) const;
  std::string hash_of(const Returned& loaded) const;
  std::unique_ptr<Process> take_worker() const;

  std::filesystem::path path_;
  const Language& language_;
  /// Read once, so that editing the file cannot change a run that is under way.
  std::string text_;
  std::string interpreter_;
  std::string versions_;
  std::string hash_;
  Returned defined_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<Process>> idle_;
  mutable Footprint footprint_;
};

}  // namespace bundlesim::scripts
