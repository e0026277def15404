#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "model/results.hpp"
#include "store/shard.hpp"

namespace bundlesim {

class Hdf5File;

inline constexpr int kResultsFormatVersion = 3;

struct StoredCell {
  /// Stands for everything that decides the cell's fits. Files are matched by it.
  std::string key;
  Cell cell;
  /// `Estimator::definition`.
  std::string definition;
};

/// All that a results file says besides the fits.
struct Manifest {
  /// With no cells.
  Results header;
  /// The definition of each design, before a study sets its constants.
  std::map<std::string, std::string> designs;
  /// The share of the replications that the file is meant to hold.
  Shard shard;
  /// The number of shards into which the study was split, which a merged file remembers.
  std::int64_t split = 1;
  std::vector<StoredCell> cells;
};

/// Such as "mrc (c1=1.4) on design1, n = 250".
BUNDLESIM_API std::string cell_name(const Cell& cell);

/// Makes an axis of every constant that varies within a design, and of every option that varies
/// under one label, so that no two cells look alike in a report.
BUNDLESIM_API void add_implied_axes(std::vector<StoredCell>& cells);

/// By an estimator's name, the default of each of its options.
using OptionDefaults = std::map<std::string, std::map<std::string, Value>>;

/// A cell that was stored before its estimator gained an option stands for that option's default.
BUNDLESIM_API void add_missing_options(Manifest& manifest, const OptionDefaults& defaults);

/// Whether a study may give a label other options or constants than a file has for it. The cells
/// then stand side by side.
enum class CellSettings { kMustAgree, kMayDiffer };

/// The cells of both, each planned for the greater number of replications.
BUNDLESIM_API Manifest unite(const Manifest& older, const Manifest& newer);

/// Why the fits of the two must not share a file, or "" if they may. The names are those by which
/// the message calls them.
BUNDLESIM_API std::string conflict_between(const Manifest& older, const std::string& older_name,
                                           const Manifest& newer, const std::string& newer_name,
                                           CellSettings settings = CellSettings::kMustAgree);

/// The position of each cell, by key.
BUNDLESIM_API std::map<std::string, std::size_t> cell_positions(
    const std::vector<StoredCell>& cells);

/// Writes all but the cells' keys, which go with the table.
BUNDLESIM_API void write_manifest(Hdf5File& file, const Manifest& manifest);
/// Throws InputError if the file is not ours, is damaged or has a newer format.
BUNDLESIM_API Manifest read_manifest(const Hdf5File& file);

}  // namespace bundlesim
