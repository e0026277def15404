#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "store/manifest.hpp"

namespace bundlesim {
namespace {

/// One thing on which two studies disagree. `what` is "" if there is none.
struct Disagreement {
  std::string what;
  std::string older;
  std::string newer;
};

Disagreement definition_change(const std::string& design, const std::string& older,
                               const std::string& newer) {
  if (older == newer) return {};
  const Json before = Json::parse(older, nullptr, false);
  const Json after = Json::parse(newer, nullptr, false);
  if (before.is_object() && after.is_object()) {
    for (const Json& edit : Json::diff(before, after)) {
      const std::string path = edit.at("path");
      // A patch writes "-" for the end of a list, which then differs as a whole.
      const Json::json_pointer at(path.ends_with("/-") ? path.substr(0, path.size() - 2) : path);
      const auto shown = [&](const Json& in) {
        return in.contains(at) ? fmt::format("{:.200}", in.at(at).dump()) : "absent";
      };
      if (path == "/data/hash") {
        return {fmt::format("the data file {} of the design {} has changed: its hash",
                            after.at("data").value("file", ""), design),
                shown(before), shown(after)};
      }
      return {fmt::format("{} of the design {}", at.to_string(), design), shown(before),
              shown(after)};
    }
  }
  const std::size_t common = std::ranges::mismatch(older, newer).in1 - older.begin();
  const std::size_t from = common > 60 ? common - 30 : 0;
  const auto shown = [&](const std::string& text) {
    return fmt::format("'{}{}'", from > 0 ? "..." : "", text.substr(from, 120));
  };
  return {"the definition of the design " + design, shown(older), shown(newer)};
}

/// The first setting that differs between two cells. With `off_grid`, grid axes may differ.
Disagreement setting_change(const Cell& older, const Cell& newer, bool off_grid) {
  const std::string owner = fmt::format("{} on {}", newer.label, newer.design);
  if (older.estimator != newer.estimator) {
    return {"the estimator of " + owner, older.estimator, newer.estimator};
  }
  const auto compare = [&](const auto& before, const auto& after, const char* kind) {
    for (const auto& setting : before) {
      const auto other = after.find(setting.first);
      if (other == after.end() || other->second == setting.second) continue;
      const auto is_axis = [&](const auto& axis) { return axis.first == setting.first; };
      if (off_grid &&
          (std::ranges::any_of(older.axes, is_axis) || std::ranges::any_of(newer.axes, is_axis))) {
        continue;
      }
      return Disagreement{fmt::format("the {} {} of {}", kind, setting.first, owner),
                          to_text(setting.second), to_text(other->second)};
    }
    return Disagreement{};
  };
  const Disagreement constant = compare(older.constants, newer.constants, "constant");
  return constant.what.empty() ? compare(older.options, newer.options, "option") : constant;
}

/// Equal keys with unequal cells: a plugin has changed its defaults or what it reports.
Disagreement same_key_change(const Cell& older, const Cell& newer) {
  const auto names = [](const Cell& cell) {
    std::string list;
    for (const Quantity& quantity : cell.quantities) {
      list += (list.empty() ? "" : ", ") + quantity.name;
    }
    return list;
  };
  if (names(older) == names(newer)) return setting_change(older, newer, false);
  return {"what " + newer.label + " estimates", names(older), names(newer)};
}

/// An older cell that the newer study leaves out may stay beside it, unless a new cell under the
/// same label takes its place with a setting changed, as opposed to another point of a grid.
Disagreement replacement(const StoredCell& older, const std::vector<const StoredCell*>& namesakes,
                         const std::map<std::string, std::size_t>& older_keys,
                         CellSettings settings) {
  Disagreement found;
  for (const StoredCell* newer : namesakes) {
    Disagreement change = setting_change(older.cell, newer->cell, true);
    if (settings == CellSettings::kMayDiffer && older.cell.estimator == newer->cell.estimator) {
      change = {};
    }
    if (change.what.empty() && older.definition != newer->definition) {
      change = {"the code behind " + older.cell.label, older.definition, newer->definition};
    }
    if (change.what.empty()) return {};
    if (found.what.empty() && !older_keys.contains(newer->key)) found = std::move(change);
  }
  return found;
}

Disagreement first_disagreement(const Manifest& older, const Manifest& newer,
                                CellSettings settings) {
  const Results& before = older.header;
  const Results& after = newer.header;
  if (before.seed != after.seed) {
    return {"the seed", std::to_string(before.seed), std::to_string(after.seed)};
  }
  if (before.protocol != after.protocol) {
    const auto shown = [](const std::string& name) { return name.empty() ? "none" : name; };
    return {"the protocol", shown(before.protocol), shown(after.protocol)};
  }
  for (const auto& [name, definition] : newer.designs) {
    if (!older.designs.contains(name)) continue;
    Disagreement change = definition_change(name, older.designs.at(name), definition);
    if (!change.what.empty()) return change;
  }

  const auto older_keys = cell_positions(older.cells);
  const auto newer_keys = cell_positions(newer.cells);
  std::map<std::pair<std::string, std::string>, std::vector<const StoredCell*>> by_label;
  for (const StoredCell& stored : newer.cells) {
    by_label[{stored.cell.design, stored.cell.label}].push_back(&stored);
  }
  for (const StoredCell& stored : older.cells) {
    const auto& [key, cell, definition] = stored;
    Disagreement change =
        newer_keys.contains(key)
            ? same_key_change(cell, newer.cells[newer_keys.at(key)].cell)
            : replacement(stored, by_label[{cell.design, cell.label}], older_keys, settings);
    if (!change.what.empty()) return change;
  }
  return {};
}

}  // namespace

std::string conflict_between(const Manifest& older, const std::string& older_name,
                             const Manifest& newer, const std::string& newer_name,
                             CellSettings settings) {
  const Disagreement found = first_disagreement(older, newer, settings);
  if (found.what.empty()) return "";
  return fmt::format("{} is {} in {} but {} in {}", found.what, found.older, older_name,
                     found.newer, newer_name);
}

}  // namespace bundlesim
