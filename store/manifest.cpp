#include "store/manifest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
#include <tuple>

#include "model/json.hpp"

namespace bundlesim {
namespace {

/// The resolved study, but with the exhibits of one that was edited from it, if that has any.
std::string with_exhibits_of(const std::string& edited_text, const std::string& text) {
  const Json edited = Json::parse(edited_text, nullptr, false);
  Json study = Json::parse(text, nullptr, false);
  if (!edited.contains("exhibits") || !study.is_object()) return text;
  for (const char* key : {"names", "exhibits"}) {
    study.erase(key);
    if (edited.contains(key)) study[key] = edited[key];
  }
  return study.dump();
}

/// For each cell, the names in `settings` whose values vary within the cell's `group`.
template <class Group, class Settings>
std::vector<std::set<std::string>> varying(const std::vector<StoredCell>& cells, const Group& group,
                                           Settings Cell::*settings) {
  std::map<std::invoke_result_t<Group, Cell>, std::pair<const Cell*, std::set<std::string>>> groups;
  for (const auto& [key, cell, definition] : cells) {
    auto& [first, names] = groups[group(cell)];
    if (first == nullptr) first = &cell;
    for (const auto& [name, value] : cell.*settings) {
      const auto other = (first->*settings).find(name);
      if (other != (first->*settings).end() && other->second != value) names.insert(name);
    }
  }
  std::vector<std::set<std::string>> result;
  result.reserve(cells.size());
  for (const StoredCell& stored : cells) result.push_back(groups[group(stored.cell)].second);
  return result;
}

/// Adds `item` to a list whose items are parted by `separator`, unless it is there.
void add_once(std::string& list, const std::string& item, const std::string& separator) {
  if ((separator + list + separator).find(separator + item + separator) != std::string::npos) {
    return;
  }
  list += (list.empty() || item.empty() ? "" : separator) + item;
}

}  // namespace

std::string cell_name(const Cell& cell) {
  std::vector<std::string> axes;
  axes.reserve(cell.axes.size());
  for (const auto& [name, value] : cell.axes) axes.push_back(name + "=" + to_text(value));
  const std::string point = axes.empty() ? "" : fmt::format(" ({})", fmt::join(axes, ", "));
  return fmt::format("{}{} on {}, n = {}", cell.label, point, cell.design, cell.n);
}

void add_implied_axes(std::vector<StoredCell>& cells) {
  const auto constants = varying(
      cells, [](const Cell& cell) { return cell.design; }, &Cell::constants);
  const auto options = varying(
      cells, [](const Cell& cell) { return std::tuple(cell.design, cell.n, cell.label); },
      &Cell::options);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    Cell& cell = cells[i].cell;
    std::vector<std::pair<std::string, Value>> axes;
    const auto add = [&](const std::string& name, const Value& value) {
      const std::pair axis(name, value);
      if (std::ranges::find(axes, axis) == axes.end()) axes.push_back(axis);
    };
    for (const auto& [name, value] : cell.axes) {
      if (!cell.options.contains(name)) add(name, value);
    }
    for (const std::string& name : constants[i]) {
      if (cell.constants.contains(name)) add(name, cell.constants.at(name));
    }
    for (const auto& [name, value] : cell.axes) add(name, value);
    for (const std::string& name : options[i]) {
      if (cell.options.contains(name)) add(name, cell.options.at(name));
    }
    cell.axes = std::move(axes);
  }
}

void add_missing_options(Manifest& manifest, const OptionDefaults& defaults) {
  for (StoredCell& stored : manifest.cells) {
    const auto found = defaults.find(stored.cell.estimator);
    // Another build of a plugin may have had other options altogether.
    if (found == defaults.end() || !stored.definition.empty()) continue;
    stored.cell.options.insert(found->second.begin(), found->second.end());
  }
}

std::map<std::string, std::size_t> cell_positions(const std::vector<StoredCell>& cells) {
  std::map<std::string, std::size_t> positions;
  for (std::size_t i = 0; i < cells.size(); ++i) positions.emplace(cells[i].key, i);
  return positions;
}

Manifest unite(const Manifest& older, const Manifest& newer) {
  Manifest united = newer;
  united.designs.insert(older.designs.begin(), older.designs.end());
  if (older.shard != newer.shard) united.shard = {};
  if (older.split != newer.split) united.split = 1;

  const auto in_older = cell_positions(older.cells);
  const auto in_newer = cell_positions(newer.cells);
  bool newer_adds = false;
  bool older_adds = false;
  for (auto& [key, cell, definition] : united.cells) {
    const auto found = in_older.find(key);
    const std::int64_t before =
        found == in_older.end() ? 0 : older.cells[found->second].cell.planned;
    newer_adds |= cell.planned > before;
    older_adds |= cell.planned < before;
    cell.planned = std::max(cell.planned, before);
  }

  // The newer order holds if it places every cell. Otherwise the new cells follow the old.
  const auto left_out = [&](const StoredCell& stored) { return !in_newer.contains(stored.key); };
  if (std::ranges::any_of(older.cells, left_out)) {
    older_adds = true;
    std::vector<StoredCell> cells;
    cells.reserve(older.cells.size());
    for (const StoredCell& stored : older.cells) {
      cells.push_back(left_out(stored) ? stored : united.cells[in_newer.at(stored.key)]);
    }
    for (const StoredCell& stored : united.cells) {
      if (!in_older.contains(stored.key)) cells.push_back(stored);
    }
    united.cells = std::move(cells);
    add_implied_axes(united.cells);
  }

  Results& header = united.header;
  if (older_adds) {
    header.command = older.header.command;
    if (newer_adds) add_once(header.command, newer.header.command, " && ");
    if (!newer_adds) header.study = with_exhibits_of(newer.header.study, older.header.study);
  }
  for (const std::string& input : older.header.inputs) {
    if (std::ranges::count(header.inputs, input) == 0) header.inputs.push_back(input);
  }
  header.provenance = older.header.provenance;
  for (const auto& fact : newer.header.provenance) {
    const auto known = std::ranges::find(header.provenance, fact.first,
                                         &std::pair<std::string, std::string>::first);
    if (known == header.provenance.end()) {
      header.provenance.push_back(fact);
    } else {
      std::istringstream items(fact.second);
      for (std::string item; std::getline(items >> std::ws, item, ';');) {
        add_once(known->second, item, "; ");
      }
    }
  }
  return united;
}

}  // namespace bundlesim
