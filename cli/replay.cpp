#include "sim/replay.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <climits>
#include <fstream>
#include <iostream>

#include "cli/catalog.hpp"
#include "cli/replay_text.hpp"
#include "cli/run_arguments.hpp"
#include "designs/sampling/sample_csv.hpp"
#include "model/files.hpp"
#include "model/inputs.hpp"

namespace bundlesim::cli {
namespace {

struct ReplayArguments {
  std::string file;
  std::int64_t replication = 0;
  std::string design;
  std::string n;
  std::string estimator;
  std::vector<std::string> points;
  std::string sample;
  std::string curve;
  std::string study;
  std::vector<std::string> plugins;
};

/// Keeps the cells that go by `wanted`, if that is given.
void narrow_cells(std::vector<StoredCell>& cells, const std::string& flag, const char* kind,
                  const std::string& wanted,
                  const std::function<std::vector<std::string>(const Cell&)>& names_of) {
  if (wanted.empty()) return;
  std::vector<std::string> known;
  std::erase_if(cells, [&](const StoredCell& stored) {
    const std::vector<std::string> names = names_of(stored.cell);
    for (const std::string& name : names) {
      if (std::ranges::count(known, name) == 0) known.push_back(name);
    }
    return std::ranges::count(names, wanted) == 0;
  });
  if (cells.empty()) throw InputError(flag, unknown_name(kind, wanted, known));
}

/// NAME=VALUE with a number spelled as reports spell it, so that 1.0 finds 1.
std::string canonical_point(const std::string& point) {
  const std::size_t value = point.find('=') + 1;
  char* end = nullptr;
  const double number = std::strtod(point.c_str() + value, &end);
  const bool numeric = value > 0 && value < point.size() && *end == '\0';
  return numeric ? point.substr(0, value) + to_text(number) : point;
}

std::vector<StoredCell> chosen_cells(std::vector<StoredCell> cells,
                                     const ReplayArguments& arguments) {
  using Names = std::vector<std::string>;
  narrow_cells(cells, "--design", "design", arguments.design,
               [](const Cell& cell) { return Names{cell.design}; });
  narrow_cells(cells, "--n", "sample size", arguments.n,
               [](const Cell& cell) { return Names{std::to_string(cell.n)}; });
  const bool is_label = std::ranges::any_of(
      cells, [&](const StoredCell& stored) { return stored.cell.label == arguments.estimator; });
  narrow_cells(cells, "--estimator", "estimator", arguments.estimator, [&](const Cell& cell) {
    return is_label ? Names{cell.label} : Names{cell.label, cell.estimator};
  });
  for (const std::string& point : arguments.points) {
    narrow_cells(cells, "--at", "grid point", canonical_point(point), [](const Cell& cell) {
      Names names;
      for (const auto& [name, value] : cell.axes) names.push_back(name + "=" + to_text(value));
      return names;
    });
  }
  return cells;
}

void require_one_choice(const std::vector<StoredCell>& cells, const ReplayArguments& arguments) {
  for (const StoredCell& other : cells) {
    const bool samples = !arguments.sample.empty() && !share_samples(cells[0].cell, other.cell);
    if (!samples && (arguments.curve.empty() || &other == &cells.front())) continue;
    throw InputError(samples ? "--sample" : "--curve",
                     fmt::format("this could be {}, or {}; choose with --design, --n, --estimator "
                                 "and --at",
                                 cell_name(cells[0].cell), cell_name(other.cell)));
  }
}

void write_replay_file(const std::string& path, const std::function<void(std::ostream&)>& write) {
  if (path.ends_with(".h5") || is_hdf5_file(path)) {
    throw InputError(path, "this names a results file; give the name of a CSV file");
  }
  refuse_input(path, path);
  std::ofstream out(path, std::ios::binary);
  if (!out) throw InputError(path, std::string("cannot write here: ") + std::strerror(errno));
  write(out);
  if (!out.flush()) throw std::system_error(errno, std::generic_category(), "cannot write " + path);
  std::cerr << "Wrote " << path << '\n';
}

void replay_cells(const ReplayArguments& arguments) {
  Replayer replayer(arguments.file, make_catalog(arguments.plugins));
  const auto replication = static_cast<std::uint32_t>(arguments.replication);
  if (!arguments.study.empty())
    replayer.use_code_of(load_study(arguments.study, arguments.plugins));
  const std::vector<StoredCell> cells = chosen_cells(replayer.manifest().cells, arguments);
  require_one_choice(cells, arguments);
  // The sample comes first, since the fit may be the one that crashes.
  if (!arguments.sample.empty()) {
    const Disclosure sample = replayer.generated({&cells.front(), replication});
    write_replay_file(arguments.sample, [&](auto& out) { write_sample_csv(sample, out); });
  }
  int differing = 0;
  int by_revision = 0;
  for (const StoredCell& cell : cells) {
    const FitPlace place{&cell, replication};
    Replay replay = replayer.remake({&place, 1}, INT_MAX, true).front();
    if (replay.code_changed) {
      replay.fit.warnings.push_back("the code behind " + cell.cell.label +
                                    " has changed since the run");
    }
    differing += replay.differs() ? 1 : 0;
    by_revision += replay.differs_by_revision() ? 1 : 0;
    std::cout << (&cell == &cells.front() ? "" : "\n")
              << replay_text(cell.cell, arguments.replication, replay) << std::flush;
    if (arguments.curve.empty()) continue;
    if (replay.fit.curves.empty()) throw InputError("--curve", "this fit has no criterion curve");
    write_replay_file(arguments.curve, [&](auto& out) { out << curves_csv(replay.fit); });
  }
  if (differing == 0) return;
  std::string text = fmt::format("{} of {} fits differ from those stored", differing, cells.size());
  if (by_revision > 0) {
    text += fmt::format(
        ", {}because another revision of the estimator made them; run --recompute-old replaces "
        "the fits of older revisions",
        by_revision < differing ? fmt::format("{} of them ", by_revision) : "");
  }
  if (by_revision < differing) text += "; a report shows which build and processor made them";
  throw std::runtime_error(text);
}

}  // namespace

void add_replay(CLI::App& app) {
  const auto arguments = std::make_shared<ReplayArguments>();
  CLI::App& command = *app.add_subcommand(
      "replay", "Make one replication again, and compare it with the stored one");
  command.add_option("FILE", arguments->file, "A results file")->required();
  add_whole_number(command, "--replication", 1, kMaxReplications, into(arguments->replication),
                   "Its number, from 1");
  command.get_option("--replication")->required();
  command.add_option("--design", arguments->design, "Only this design")->type_name("NAME");
  command.add_option("--n", arguments->n, "Only this sample size")->type_name("INT");
  command.add_option("--estimator", arguments->estimator, "Only this label or estimator")
      ->type_name("NAME");
  add_repeated(command, "--at", "NAME=VALUE", arguments->points,
               "Only this place on a grid axis; may be repeated");
  command.add_option("--sample", arguments->sample, "Write the sample")->type_name("FILE.csv");
  command.add_option("--curve", arguments->curve, "Write the criterion along each coefficient")
      ->type_name("FILE.csv");
  command
      .add_option("--study", arguments->study, "Run the scripts and plugins that this study names")
      ->type_name("FILE.json");
  add_plugin_option(command, arguments->plugins);
  add_simd_flag(command);
  command.footer(
      "The exit status is 1 if a fit differs from the stored one.\n\n"
      "Example:\n  bundlesim replay results/published.h5 --replication 17 --design design1 --n 250 "
      "\\\n"
      "    --estimator mrc --sample sample.csv --curve curve.csv");
  command.callback([arguments] { replay_cells(*arguments); });
}

}  // namespace bundlesim::cli
