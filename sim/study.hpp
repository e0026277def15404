#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/json.hpp"
#include "model/registry.hpp"

namespace bundlesim {

inline constexpr std::uint64_t kDefaultSeed = 2023;
inline constexpr std::int64_t kMaxSeed = INT64_MAX;
inline constexpr std::int64_t kMaxReplications = 100'000'000;
inline constexpr std::int64_t kMinPeople = 2;
inline constexpr std::int64_t kMaxPeople = 1'000'000'000;
/// Combinations of design, constants, n, estimator and grid point in one study.
inline constexpr std::size_t kMaxCells = 20'000;
inline constexpr std::size_t kMaxLabelBytes = 200;
inline constexpr std::size_t kMaxDescriptionBytes = 10'000;

/// An option or a constant for which the study gives a list.
struct GridAxis {
  std::string name;
  std::vector<Value> values;
};

/// One estimator of an experiment, with its tuning grid.
struct EstimatorEntry {
  std::shared_ptr<const Estimator> estimator;
  std::string label;
  std::vector<GridAxis> axes;
  /// Every combination of the axes' values. The last axis runs fastest.
  std::vector<Options> grid;
  /// Where the study file has it, for messages.
  std::string place;
};

/// One kind of sample and what is fitted to it. An experiment of the study file gives one of these
/// for each combination of its constants and n.
struct Experiment {
  /// With the study's constants.
  std::shared_ptr<const Design> design;
  /// As the study names it, before its constants are set.
  std::shared_ptr<const Design> base;
  /// The constants for which the study gives a list.
  std::vector<std::string> swept;
  int n = 0;
  std::vector<EstimatorEntry> entries;
  /// Where the study file has n, for messages.
  std::string place;
};

/// Stops each cell once it is precise enough. The study's replications are then the maximum.
struct StoppingRule {
  /// 0 turns the rule off.
  double target_mcse = 0;
  std::int64_t min_replications = 100;
  std::int64_t batch = 100;
};

/// A study in which every name is resolved, and every estimator applies to its design.
struct BUNDLESIM_API Study {
  /// The file's name without folder or extension, or the name of a shipped study.
  std::string name;
  std::string title;
  std::string description;
  std::string protocol;
  std::uint64_t seed = kDefaultSeed;
  std::int64_t replications = 1000;
  StoppingRule stopping;
  /// As the study file names them.
  std::vector<std::string> plugins;
  std::vector<Experiment> experiments;
  /// Whether it is one of those compiled in.
  bool shipped = false;
  /// The absolute paths of the files that `load_study` read for it, its own among them.
  std::vector<std::string> inputs{};
  /// Its JSON, if that came on standard input.
  std::string piped{};
  /// The JSON from which it was read. Its "exhibits" and "names" pass to the results as they are.
  std::optional<JsonNode> source{};

  /// The fits of one replication.
  std::size_t cells() const;
};

/// Reads a study file or, where no file has this name, a shipped study; "-" reads standard input.
/// Loads `plugins`, and the plugins and scripts that the study names. Throws InputError with the
/// place and the cause.
BUNDLESIM_API Study load_study(const std::string& path_or_name,
                               const std::vector<std::string>& plugins = {});

/// Reads a study whose plugins `catalog` already holds. Its paths are relative to `folder`.
/// It runs no code of the study's, and so refuses scripts.
BUNDLESIM_API Study read_study(const JsonNode& root, const Catalog& catalog,
                               const std::filesystem::path& folder);

}  // namespace bundlesim
