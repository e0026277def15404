#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <fstream>
#include <iostream>

#include "cli/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/pack_readme.hpp"
#include "model/files.hpp"
#include "model/inputs.hpp"
#include "reports/output.hpp"
#include "sim/study_sources.hpp"
#include "store/census.hpp"
#include "store/results_file.hpp"
#include "store/snapshot.hpp"

namespace bundlesim::cli {
namespace {

struct PackArguments {
  std::string file;
  std::string out;
  std::string study;
  std::vector<std::string> plugins;
};

/// The study's files where they are now. A project may have moved or been copied since the run, so
/// a file beside the results counts before one of its name at the place that was stored.
std::set<std::filesystem::path> present_inputs(const PackArguments& arguments) {
  std::set<std::string> near;
  const InputRecord record;
  const Manifest manifest = Snapshot().add_results(arguments.file);
  if (!arguments.study.empty()) near = study_inputs(load_study(arguments.study, arguments.plugins));
  std::set<std::string> beside;
  for (const std::filesystem::path input : manifest.header.inputs) {
    if (input.is_relative())
      beside.insert(std::filesystem::path(arguments.file).parent_path() / input);
  }
  std::set<std::filesystem::path> present;
  std::set<std::filesystem::path> names;
  for (const std::set<std::string>& files : {near, beside, record.files()}) {
    for (const std::filesystem::path file : files) {
      if (names.contains(file.filename()) || !is_regular_file(status_of(file))) continue;
      if (same_file(file, arguments.file)) continue;
      present.insert(canonical(absolute(file).parent_path()) / file.filename());
    }
    for (const std::filesystem::path& file : present) names.insert(file.filename());
  }
  return present;
}

void write_pack_text(const std::filesystem::path& path, const std::string& text) {
  create_directories(path.parent_path());
  if (!(std::ofstream(path, std::ios::binary) << text).flush()) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  }
}

/// With the pack's own study and files in place of the author's.
void copy_results(const std::filesystem::path& from, const std::filesystem::path& to,
                  const PackedStudy& study, const std::string& command) {
  Snapshot snapshot;
  Manifest manifest = snapshot.add_results(from);
  Results& header = manifest.header;
  header.study = study.resolved;
  header.command = command;
  header.inputs.clear();
  for (const auto& [place, text] : study.texts) header.inputs.push_back(place);
  for (const auto& [place, source] : study.copies) header.inputs.push_back(place);
  TableWriter table(to);
  write_manifest(table.file(), manifest);
  snapshot.copy_to(table, manifest.cells);
  table.close();
}

void fill_pack(const std::filesystem::path& folder, const std::filesystem::path& file,
               const Results& results, const PackedStudy& study) {
  for (const auto& [place, text] : study.texts) write_pack_text(folder / place, text);
  copy_results(file, folder / "results.h5", study, remaking_command(results));
  const Results packed = read_results(folder / "results.h5");
  save_report(folder / "report.html", {&packed, 1}, {.format = ReportFormat::kHtml});
  const bool exhibits = !save_exhibits(folder / "exhibits", {&packed, 1}).empty();
  write_pack_text(folder / "README.md", pack_readme(packed, study, exhibits));
  for (const auto& [place, source] : study.copies) {
    if (exists(status_of(folder / place))) {
      throw InputError(source.string(), "a pack has a file of its own named " + place);
    }
    create_directories((folder / place).parent_path());
    copy_file(source, folder / place);
  }
}

void pack_results(const PackArguments& arguments) {
  std::filesystem::path out = arguments.out;
  if (!out.has_filename()) out = out.parent_path();
  if (out.empty()) throw InputError("--out", "the name is empty");
  if (exists(status_of(out)) && !(is_directory(status_of(out)) && is_empty(out))) {
    throw InputError(out.string(), "a pack needs a new or an empty folder");
  }
  const Census census = take_census(arguments.file);
  if (census.manifest.shard.count > 1 || !census.finished()) {
    throw InputError(arguments.file,
                     "the study is not finished here; bundlesim status says what is missing");
  }
  const Results results = read_results(arguments.file);
  PackedStudy study = pack_study(results.study, present_inputs(arguments));
  for (const auto& [place, source] : study.copies) {
    if (last_write_time(source) <= std::filesystem::last_write_time(arguments.file)) continue;
    study.warnings.push_back(place + " is newer than the results, and may not be what made them");
  }
  if (results.command.find(" && ") != std::string::npos) {
    study.warnings.emplace_back("several runs made these results, and study.json is only the last");
  }

  // A pack that fails leaves nothing behind.
  const std::filesystem::path draft = fmt::format("{}.{}.tmp", out.string(), getpid());
  try {
    fill_pack(draft, arguments.file, results, study);
    rename(draft, out);
  } catch (...) {
    std::error_code ignored;
    remove_all(draft, ignored);
    throw;
  }
  for (const std::string& warning : study.warnings) std::cerr << "Warning: " << warning << ".\n";
  if (!study.data.empty()) {
    std::cerr << fmt::format("Warning: the pack has data, which may be private: {}.\n",
                             fmt::join(study.data, ", "));
  }
  std::cerr << fmt::format(
      "Packed into {}. To check it, run there: bundlesim verify results.h5 --study study.json\n",
      out.string());
}

}  // namespace

void add_pack(CLI::App& app) {
  const auto arguments = std::make_shared<PackArguments>();
  CLI::App& command =
      *app.add_subcommand("pack", "Write a folder from which others can make a study again");
  command.add_option("FILE", arguments->file, "A results file")->required();
  command.add_option("--out", arguments->out, "A new folder")->type_name("FOLDER")->required();
  command
      .add_option("--study", arguments->study,
                  "The study, if its files have moved; its scripts are then loaded")
      ->type_name("FILE.json");
  add_plugin_option(command, arguments->plugins);
  command.footer("Example:\n  bundlesim pack results/study.h5 --out replication");
  command.callback([arguments] { pack_results(*arguments); });
}

}  // namespace bundlesim::cli
