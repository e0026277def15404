#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "model/design.hpp"
#include "model/estimator.hpp"
#include "model/json.hpp"

namespace bundlesim {

namespace scripts {
class Script;
}

inline constexpr double kDefaultTimeLimit = 3600;

/// A design or an estimator that a script stands behind.
class FromScript {
 public:
  virtual ~FromScript() = default;

  /// As the study names it.
  std::string path;
  /// Seconds for one call.
  double time_limit = kDefaultTimeLimit;
  std::shared_ptr<const scripts::Script> script;
};

/// Whether the name ends as a script's does.
bool names_script(const std::string& path);

/// Whether a study's design is a script: the path of one, or an object with the key "script".
bool is_script_design(const JsonNode& node);

/// Runs the scripts of one study, each file once. Every function throws InputError with the place
/// and the cause, such as a missing interpreter or a syntax error.
class ScriptLoader {
 public:
  /// Paths are relative to `folder`.
  explicit ScriptLoader(std::filesystem::path folder) : folder_(std::move(folder)) {}

  std::shared_ptr<const Design> design(const JsonNode& node);
  std::shared_ptr<const Design> design(const std::string& path);
  /// The estimator of an entry with the key "script". Its options are the entry's other keys, and
  /// have no defaults. Unless it lists coefficients alone, a trial fit to `people` of the design
  /// tells what it estimates.
  std::shared_ptr<const Estimator> estimator(const JsonNode& entry, const Design& design,
                                             int people);

  /// The script of an entry's "rule", and its name.
  std::pair<FromScript, std::string> rule(const JsonNode& node);

  /// The keys of an entry that are not options.
  static std::vector<std::string> entry_keys();

 private:
  FromScript origin_of(const JsonNode& node);
  /// From a path, or an object that may give a name other than the file's.
  std::pair<FromScript, std::string> named_origin(const JsonNode& node);

  std::filesystem::path folder_;
  std::map<std::pair<std::filesystem::path, std::string>, std::shared_ptr<const scripts::Script>>
      loaded_;
};

/// The time that this process has waited for scripts' functions, summed over its threads.
double seconds_in_scripts();

}  // namespace bundlesim
