#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "model/error.hpp"
#include "store/hdf5_file.hpp"
#include "store/manifest.hpp"

// docs/results-format.md describes this layout. Later releases must go on reading it.
namespace bundlesim {
namespace {

const std::string kFormatName = "bundlesim-results";
/// In the order of Quantity::Kind.
constexpr std::array<std::string_view, 4> kKindNames{"coefficient", "test", "value", "p_value"};

using Texts = std::vector<std::string>;
using Integers = std::vector<std::int64_t>;

template <class Settings>
std::string settings_to_json(const Settings& settings) {
  Json object = Json::object();
  for (const auto& setting : settings) {
    std::visit([&](const auto& held) { object[setting.first] = held; }, Value(setting.second));
  }
  return object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::vector<std::pair<std::string, Value>> settings_from_json(const std::string& text) {
  std::vector<std::pair<std::string, Value>> settings;
  const Json object = Json::parse(text);
  for (const auto& item : object.items()) {
    const Json& value = item.value();
    settings.emplace_back(item.key(), value.is_boolean()  ? Value(value.get<bool>())
                                      : value.is_string() ? Value(value.get<std::string>())
                                      : value.is_null()   ? Value(kMissing)
                                                          : Value(value.get<double>()));
  }
  return settings;
}

template <class Pairs>
void write_pairs(Hdf5File& file, const char* names, const char* values, const Pairs& pairs) {
  Texts firsts;
  Texts seconds;
  for (const auto& [first, second] : pairs) {
    firsts.push_back(first);
    seconds.push_back(second);
  }
  file.set_column(names, firsts);
  file.set_column(values, seconds);
}

/// A column that goes with another of this size.
template <class T>
std::vector<T> sized_column(const Hdf5File& file, const char* name, std::size_t size) {
  std::vector<T> values = file.column<T>(name);
  if (values.size() != size) file.damaged();
  return values;
}

std::vector<std::pair<std::string, std::string>> read_pairs(const Hdf5File& file, const char* names,
                                                            const char* values) {
  const Texts firsts = file.column<std::string>(names);
  const Texts seconds = sized_column<std::string>(file, values, firsts.size());
  std::vector<std::pair<std::string, std::string>> pairs;
  pairs.reserve(firsts.size());
  for (std::size_t i = 0; i < firsts.size(); ++i) pairs.emplace_back(firsts[i], seconds[i]);
  return pairs;
}

void write_cells(Hdf5File& file, const std::vector<StoredCell>& cells) {
  const auto column = [&](const char* name, const auto& of) {
    std::vector<decltype(of(Cell()))> values;
    values.reserve(cells.size());
    for (const StoredCell& stored : cells) values.push_back(of(stored.cell));
    file.set_column(name, values);
  };
  column("cells/design", [](const Cell& cell) { return cell.design; });
  column("cells/constants", [](const Cell& cell) { return settings_to_json(cell.constants); });
  column("cells/periods", [](const Cell& cell) { return std::int64_t{cell.periods}; });
  column("cells/n", [](const Cell& cell) { return cell.n; });
  column("cells/estimator", [](const Cell& cell) { return cell.estimator; });
  column("cells/label", [](const Cell& cell) { return cell.label; });
  column("cells/options", [](const Cell& cell) { return settings_to_json(cell.options); });
  column("cells/axes", [](const Cell& cell) { return settings_to_json(cell.axes); });
  column("cells/planned", [](const Cell& cell) { return cell.planned; });
  column("cells/interval", [](const Cell& cell) { return cell.interval; });
  column("cells/level", [](const Cell& cell) { return cell.level; });
  column("cells/bandwidth_rates",
         [](const Cell& cell) { return settings_to_json(cell.bandwidth_rates); });
  column("cells/caveat", [](const Cell& cell) { return cell.caveat; });

  Texts definitions;
  Integers owners;
  Texts names;
  Texts kinds;
  Texts variables;
  std::vector<double> truth;
  std::vector<double> truth_errors;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Cell& cell = cells[i].cell;
    definitions.push_back(cells[i].definition);
    for (const Quantity& quantity : cell.quantities) {
      owners.push_back(static_cast<std::int64_t>(i));
      names.push_back(quantity.name);
      kinds.emplace_back(kKindNames.at(static_cast<std::size_t>(quantity.kind)));
    }
    truth.insert(truth.end(), cell.truth.begin(), cell.truth.end());
    variables.insert(variables.end(), cell.variables.begin(), cell.variables.end());
    variables.resize(names.size());
    truth_errors.insert(truth_errors.end(), cell.truth_errors.begin(), cell.truth_errors.end());
    truth_errors.resize(names.size());
  }
  file.set_column("cells/definition", definitions);
  file.set_column("quantities/cell", owners);
  file.set_column("quantities/name", names);
  file.set_column("quantities/kind", kinds);
  file.set_column("quantities/truth", truth);
  file.set_column("quantities/truth_error", truth_errors);
  file.set_column("quantities/variable", variables);
}

void write_warnings(Hdf5File& file, const std::vector<StoredCell>& cells) {
  Integers owners;
  Texts texts;
  for (std::int64_t i = 0; i < std::ssize(cells); ++i) {
    const Texts& warnings = cells[i].cell.warnings;
    texts.insert(texts.end(), warnings.begin(), warnings.end());
    owners.resize(texts.size(), i);
  }
  file.set_column("warnings/cell", owners);
  file.set_column("warnings/text", texts);
}

/// Deals out a column to the cells that another column names.
template <class T>
void read_lists(const Hdf5File& file, const char* owner_column, const char* value_column,
                std::vector<T> Cell::*list, std::vector<StoredCell>& cells) {
  const Integers owners = file.column<std::int64_t>(owner_column);
  const auto values = sized_column<T>(file, value_column, owners.size());
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (owners[i] < 0 || owners[i] >= std::ssize(cells)) file.damaged();
    (cells[owners[i]].cell.*list).push_back(values[i]);
  }
}

void read_quantities(const Hdf5File& file, std::vector<StoredCell>& cells) {
  const Integers owners = file.column<std::int64_t>("quantities/cell");
  const Texts names = sized_column<std::string>(file, "quantities/name", owners.size());
  const Texts kinds = sized_column<std::string>(file, "quantities/kind", owners.size());
  const auto truth = sized_column<double>(file, "quantities/truth", owners.size());
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (owners[i] < 0 || owners[i] >= std::ssize(cells)) file.damaged();
    Cell& cell = cells[owners[i]].cell;
    const auto kind = std::ranges::find(kKindNames, kinds[i]);
    if (kind == kKindNames.end()) file.damaged();
    cell.quantities.push_back({names[i], static_cast<Quantity::Kind>(kind - kKindNames.begin())});
    cell.truth.push_back(truth[i]);
  }
  for (const StoredCell& stored : cells) {
    if (stored.cell.quantities.empty()) file.damaged();
  }
}

std::vector<StoredCell> read_cells(const Hdf5File& file) {
  const Texts keys = file.column<std::string>("cells/key");
  const auto texts = [&](const char* name) {
    return sized_column<std::string>(file, name, keys.size());
  };
  const auto integers = [&](const char* name) {
    return sized_column<std::int64_t>(file, name, keys.size());
  };
  const Texts designs = texts("cells/design");
  const Texts constants = texts("cells/constants");
  const Integers periods = integers("cells/periods");
  const Integers sizes = integers("cells/n");
  const Texts estimators = texts("cells/estimator");
  const Texts definitions = texts("cells/definition");
  const Texts labels = texts("cells/label");
  const Texts options = texts("cells/options");
  const Texts axes = texts("cells/axes");
  const Integers planned = integers("cells/planned");

  std::vector<StoredCell> cells(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    cells[i].key = keys[i];
    cells[i].definition = definitions[i];
    Cell& cell = cells[i].cell;
    cell.design = designs[i];
    cell.periods = static_cast<int>(periods[i]);
    cell.n = sizes[i];
    cell.estimator = estimators[i];
    cell.label = labels[i];
    cell.planned = planned[i];
    if (cell.planned < 0 || cell.planned > UINT32_MAX || cell.n < 1 || cell.n > INT32_MAX)
      file.damaged();
    try {
      for (const auto& [name, value] : settings_from_json(constants[i])) {
        cell.constants.emplace(name, std::get<double>(value));
      }
      for (const auto& setting : settings_from_json(options[i])) cell.options.insert(setting);
      cell.axes = settings_from_json(axes[i]);
    } catch (const std::exception&) {
      file.damaged();
    }
  }
  read_quantities(file, cells);
  return cells;
}

/// What the estimators said of themselves.
void read_traits(const Hdf5File& file, std::vector<StoredCell>& cells) {
  const Texts intervals = sized_column<std::string>(file, "cells/interval", cells.size());
  const auto levels = sized_column<double>(file, "cells/level", cells.size());
  const Texts rates = sized_column<std::string>(file, "cells/bandwidth_rates", cells.size());
  const Texts caveats = sized_column<std::string>(file, "cells/caveat", cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    Cell& cell = cells[i].cell;
    cell.interval = intervals[i];
    cell.level = levels[i];
    cell.caveat = caveats[i];
    try {
      for (const auto& [name, rate] : settings_from_json(rates[i])) {
        cell.bandwidth_rates.emplace(name, std::get<double>(rate));
      }
    } catch (const std::exception&) {
      file.damaged();
    }
  }
}

}  // namespace

void write_manifest(Hdf5File& file, const Manifest& manifest) {
  const Results& header = manifest.header;
  file.set_attribute("format", kFormatName);
  file.set_attribute("format_version", std::int64_t{kResultsFormatVersion});
  file.set_attribute("title", header.title);
  file.set_attribute("description", header.description);
  file.set_attribute("protocol", header.protocol);
  // As text, since R has no 64-bit integers.
  file.set_attribute("seed", std::to_string(header.seed));
  file.set_attribute("study", header.study);
  file.set_attribute("command", header.command);
  file.set_attribute("shard_index", manifest.shard.index);
  file.set_attribute("shard_count", manifest.shard.count);
  file.set_attribute("split", manifest.split);
  write_pairs(file, "provenance/name", "provenance/value", header.provenance);
  write_pairs(file, "designs/name", "designs/definition", manifest.designs);
  file.set_column("inputs", header.inputs);
  write_cells(file, manifest.cells);
  write_warnings(file, manifest.cells);
}

Manifest read_manifest(const Hdf5File& file) {
  if (!file.has_attribute("format_version") || !file.has_attribute("format") ||
      file.attribute<std::string>("format") != kFormatName) {
    throw InputError(file.path().string(), "this HDF5 file is not a results file of bundlesim");
  }
  const auto version = file.attribute<std::int64_t>("format_version");
  if (version > kResultsFormatVersion) {
    throw InputError(file.path().string(),
                     fmt::format("the file has format version {}, and this bundlesim reads up to "
                                 "version {}; use a newer bundlesim",
                                 version, kResultsFormatVersion));
  }
  Manifest manifest;
  Results& header = manifest.header;
  header.format_version = static_cast<int>(version);
  header.title = file.attribute<std::string>("title");
  header.description = file.attribute<std::string>("description");
  header.protocol = file.attribute<std::string>("protocol");
  header.study = file.attribute<std::string>("study");
  header.command = file.attribute<std::string>("command");
  header.provenance = read_pairs(file, "provenance/name", "provenance/value");
  const auto seed = file.attribute<std::string>("seed");
  const auto parsed = std::from_chars(seed.data(), seed.data() + seed.size(), header.seed);
  manifest.shard = {file.attribute<std::int64_t>("shard_index"),
                    file.attribute<std::int64_t>("shard_count")};
  manifest.split = file.attribute<std::int64_t>("split");
  if (version < 1 || parsed.ec != std::errc() || !manifest.shard.valid() ||
      !Shard{1, manifest.split}.valid()) {
    file.damaged();
  }
  for (const auto& design : read_pairs(file, "designs/name", "designs/definition")) {
    manifest.designs.insert(design);
  }
  manifest.cells = read_cells(file);
  if (manifest.cells.empty()) file.damaged();
  if (version >= 2) {
    read_lists(file, "quantities/cell", "quantities/variable", &Cell::variables, manifest.cells);
    read_lists(file, "warnings/cell", "warnings/text", &Cell::warnings, manifest.cells);
  }
  if (version >= 3) {
    header.inputs = file.column<std::string>("inputs");
    read_lists(file, "quantities/cell", "quantities/truth_error", &Cell::truth_errors,
               manifest.cells);
    read_traits(file, manifest.cells);
  }
  for (const StoredCell& stored : manifest.cells) {
    if (!manifest.designs.contains(stored.cell.design)) file.damaged();
  }
  return manifest;
}

}  // namespace bundlesim
