#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "sim/study.hpp"

namespace bundlesim {

class ScriptLoader;
struct Cell;

namespace scripts {
class Script;
}

/// Where the designs and estimators that a study names come from.
struct StudySources {
  const Catalog& catalog;
  /// Paths are relative to it.
  std::filesystem::path folder{};
  /// Without one, a script is an InputError.
  ScriptLoader* loader = nullptr;

  std::shared_ptr<const Design> design(const JsonNode& node) const;
  /// That of an entry, in an experiment with this design and at least so many people.
  std::shared_ptr<const Estimator> estimator(const JsonNode& entry, const Design& fitted,
                                             int people) const;
  /// If the node of the entry names a "rule", hands the entry's grid to it, which leaves one point.
  void apply_rule(const JsonNode& node, EstimatorEntry& entry) const;
};

/// The JSON on standard input, which messages call `source`.
JsonNode piped_json(const std::string& source);

/// The keys that an entry for this estimator may have beside its options.
std::vector<std::string> entry_keys(const Estimator& estimator);

/// The scripts behind the study's designs and estimators, each once.
std::vector<const scripts::Script*> scripts_of(const Study& study);

/// The absolute paths of the files that the study has read: `Study::inputs`, and the modules and
/// data that its scripts have opened so far, some of which only a fit does.
std::set<std::string> study_inputs(const Study& study);

/// For provenance: the versions of each language in which the study has a script, and those of the
/// packages that the scripts have loaded so far, under a name such as "R packages".
std::map<std::string, std::string> script_runtimes(const Study& study);

/// The study's design of this name, and its estimator with the cell's name, label and design. Null
/// if it has none.
std::shared_ptr<const Design> design_in(const Study& study, const std::string& name);
std::shared_ptr<const Estimator> estimator_in(const Study& study, const Cell& cell);

}  // namespace bundlesim
