#include "store/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/error.hpp"
#include "store/output.hpp"
#include "store/stale.hpp"
#include "store/stored_inputs.hpp"

namespace bundlesim {
namespace {

/// More inputs than this go through scratch files, to stay within the limit on open files.
constexpr std::size_t kInputsAtOnce = 48;

/// Why two files that do not conflict still seem to come from different studies, or "".
std::string unrelatedness(const Manifest& older, const Manifest& newer) {
  const auto keys = cell_positions(older.cells);
  const auto shared = [&](const StoredCell& cell) { return keys.contains(cell.key); };
  if (older.header.title != newer.header.title) {
    return fmt::format("the titles are '{}' and '{}'", older.header.title, newer.header.title);
  }
  if (older.header.title.empty() && std::ranges::none_of(newer.cells, shared)) {
    return "they have no cell in common, and no title that says they belong together";
  }
  return "";
}

void require_same_study(const Manifest& older, const std::string& older_name, const Manifest& newer,
                        const std::string& newer_name) {
  std::string cause = conflict_between(older, older_name, newer, newer_name);
  if (cause.empty()) cause = unrelatedness(older, newer);
  if (cause.empty()) return;
  throw InputError(newer_name, fmt::format("not the same study as {}: {}", older_name, cause));
}

/// A file from an earlier release knows less of a cell, and must not erase what another knows.
void inherit_notes(const Manifest& from, Manifest& heir) {
  const auto positions = cell_positions(from.cells);
  for (StoredCell& stored : heir.cells) {
    const auto found = positions.find(stored.key);
    if (found == positions.end()) continue;
    const Cell& known = from.cells[found->second].cell;
    Cell& cell = stored.cell;
    if (std::ranges::all_of(cell.variables, [](const std::string& name) { return name.empty(); })) {
      cell.variables = known.variables;
    }
    if (cell.interval.empty() && std::isnan(cell.level) && cell.bandwidth_rates.empty()) {
      cell.interval = known.interval;
      cell.level = known.level;
      cell.bandwidth_rates = known.bandwidth_rates;
      cell.caveat = known.caveat;
    }
    for (const std::string& warning : known.warnings) {
      if (std::ranges::count(cell.warnings, warning) == 0) cell.warnings.push_back(warning);
    }
  }
}

void merge_into(Output& output, const std::vector<std::filesystem::path>& inputs,
                const OptionDefaults& defaults) {
  Manifest merged;
  Snapshot sources;
  Snapshot group;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const bool in_last_group = i / kInputsAtOnce == (inputs.size() - 1) / kInputsAtOnce;
    Manifest next = (in_last_group ? sources : group).add_results(inputs[i]);
    add_missing_options(next, defaults);
    inherit_notes(merged, next);
    next.header.inputs = moved_inputs(next.header.inputs, inputs[i], output.path());
    if (i > 0) require_same_study(merged, inputs.front().string(), next, inputs[i].string());
    merged = i > 0 ? unite(merged, next) : next;
    if (!in_last_group && (i + 1) % kInputsAtOnce == 0) {
      sources.add_table(output.scratch(group, merged.cells));
      group = {};
    }
  }
  merged.shard = {};
  output.rewrite(merged, sources);
}

}  // namespace

void merge_results(std::vector<std::filesystem::path> inputs, const std::filesystem::path& out,
                   const OptionDefaults& defaults, const Say& say) {
  if (inputs.empty()) throw InputError("there are no files to merge");
  Output output = retry_if_stale([&] { return Output(out, say); });
  if (output.existed()) inputs.insert(inputs.begin(), out);
  retry_if_stale([&] { merge_into(output, inputs, defaults); });
}

}  // namespace bundlesim
