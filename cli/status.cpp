#include "cli/status.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <iostream>
#include <tuple>

#include "cli/columns.hpp"
#include "cli/run_arguments.hpp"
#include "sim/catalog.hpp"
#include "sim/progress.hpp"
#include "sim/revisions.hpp"
#include "sim/warnings.hpp"

namespace bundlesim::cli {
namespace {

/// Such as "2,5-7".
std::string as_ranges(const std::vector<std::int64_t>& rising) {
  std::string text;
  for (std::size_t first = 0, last = 0; first < rising.size(); first = ++last) {
    while (last + 1 < rising.size() && rising[last + 1] == rising[last] + 1) ++last;
    text += fmt::format("{}{}", first > 0 ? "," : "", rising[first]);
    if (last > first) text += fmt::format("-{}", rising[last]);
  }
  return text;
}

/// A row for each design, n and estimator, summed over its grid.
TextRows status_rows(const Census& census) {
  TextRows rows = {{"design", "n", "estimator", "cells", "stored", "planned", "failed"}};
  // The place of each row, with its cells and their sum so far.
  std::map<std::vector<std::string>, std::tuple<std::size_t, std::int64_t, CellCount>> sums;
  for (std::size_t c = 0; c < census.cells.size(); ++c) {
    const Cell& cell = census.manifest.cells[c].cell;
    std::vector<std::string> row{cell.design, std::to_string(cell.n), cell.label};
    auto& [place, cells, count] = sums[row];
    if (++cells == 1) place = rows.size();
    count += census.cells[c];
    for (const std::int64_t figure : {cells, count.stored, count.planned, count.failed}) {
      row.push_back(count_text(figure));
    }
    rows.resize(std::max(rows.size(), place + 1));
    rows[place] = std::move(row);
  }
  return rows;
}

/// A line, or "" if one instruction set made all the fits.
std::string mixed_sets_line(const Census& census) {
  std::vector<std::string> counts;
  bool mixed = false;
  int named = 0;
  for (const auto& [name, fits] : census.instruction_sets) {
    std::string sets = name;
    // Formats 1 and 2 do not say it for each fit, but list those of all their runs.
    for (const auto& [fact, value] : census.manifest.header.provenance) {
      if (name.empty() && fact == "SIMD target") sets = value;
    }
    mixed |= sets.find("; ") != std::string::npos || (!name.empty() && ++named > 1);
    counts.push_back(fmt::format("{} from {}", count_text(fits),
                                 name.empty() ? "an earlier release, among " + sets : sets));
  }
  if (!mixed) return "";
  return fmt::format(
      "Warning: the fits come from different instruction sets, which round differently: {}. --simd "
      "holds runs to one.\n",
      fmt::join(counts, ", "));
}

bool starts_command(std::string_view text) {
  return text.starts_with("bundlesim ") || text.starts_with("printf %s ");
}

/// The stored command, which may be several, with what directs each to this file.
std::string resuming_command(const Manifest& manifest, const std::string& path,
                             const char* more_flags = "") {
  std::string flags = " --out " + shell_words({path}) + more_flags;
  if (manifest.shard.count > 1) {
    flags += fmt::format(" --shard {}/{}", manifest.shard.index, manifest.shard.count);
  }
  std::string command = manifest.header.command;
  for (auto at = command.size(); at != std::string::npos && at > 0;) {
    command.insert(at, flags);
    do {
      at = command.rfind(" && ", at - 1);
    } while (at != std::string::npos && at > 0 && !starts_command(command.substr(at + 4)));
  }
  return command;
}

void print_status(const std::string& path) {
  const Census census = take_census(path);
  const Manifest& manifest = census.manifest;
  const char* state = census.running ? "running" : census.finished() ? "finished" : "unfinished";
  std::cout << fmt::format("{}: {}, with {}\n", path, state, fits_line(census.total));
  if (!manifest.header.title.empty()) std::cout << manifest.header.title << '\n';
  std::cout << fmt::format("Seed {}\n", manifest.header.seed);
  if (manifest.shard.count > 1) {
    std::cout << fmt::format("Shard {} of {}\n", manifest.shard.index, manifest.shard.count);
  } else {
    std::cout << shard_lines(census);
  }
  std::cout << '\n' << in_columns(status_rows(census), "<><>>>>");
  if (const std::string lines = warning_lines(census, path); !lines.empty()) {
    std::cout << '\n' << lines;
  }
  if (!census.running && (!census.finished() || census.total.transient > 0) &&
      !manifest.header.command.empty()) {
    std::cout << "\nTo go on: " << resuming_command(manifest, path) << '\n';
  }
}

}  // namespace

std::string fits_line(const CellCount& count) {
  return fmt::format("{} of {} fits ({}%), {} failed", count_text(count.stored),
                     count_text(count.planned),
                     count.planned > 0 ? 100 * count.stored / count.planned : 100,
                     count.failed > 0 ? count_text(count.failed) : "none");
}

std::string shard_lines(const Census& census) {
  const auto line = [&](const char* kind, const std::vector<std::int64_t>& shards) {
    return shards.empty() ? ""
                          : fmt::format("{} shards of {}: {}\n", kind, census.manifest.split,
                                        as_ranges(shards));
  };
  return line("Missing", census.missing_shards) + line("Unfinished", census.unfinished_shards);
}

std::string warning_lines(const Census& census, const std::string& path) {
  const RevisionNotes notes = revision_notes(census, make_catalog().estimators.entries());
  std::string text;
  for (const auto& warnings : {distinct_warnings(census.manifest.cells), notes.warnings}) {
    for (const std::string& warning : warnings) text += "Warning: " + warning + ".\n";
  }
  text += mixed_sets_line(census);
  if (census.total.transient > 0) text += failures_of_machine(census.total.transient) + '\n';
  if (!notes.outdated || census.running || census.manifest.header.command.empty()) return text;
  return text + fmt::format("To make the older fits again: {}\n",
                            resuming_command(census.manifest, path, " --recompute-old"));
}

void add_status(CLI::App& app) {
  const auto path = std::make_shared<std::string>();
  CLI::App& command = *app.add_subcommand("status", "Show how far a run has come");
  command.add_option("FILE", *path, "A results file")->required();
  command.footer(
      "Works during a run, and says how to go on after one that stopped.\n\n"
      "Example:\n  bundlesim status results/published.h5");
  command.callback([path] { print_status(*path); });
}

}  // namespace bundlesim::cli
