#include "cli/pack_readme.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>
#include <set>

#include "cli/run_arguments.hpp"
#include "sim/progress.hpp"

namespace bundlesim::cli {
namespace {

std::string time_to_remake(const Results& results) {
  double seconds = 0;
  std::int64_t fits = 0;
  for (const CellResults& cell : results.cells) {
    seconds = std::accumulate(cell.seconds.begin(), cell.seconds.end(), seconds);
    fits += std::ssize(cell.replication);
  }
  if (std::isnan(seconds)) {
    return fmt::format("It makes {} fits. `bundlesim check study.json` forecasts their time.",
                       count_text(fits));
  }
  return fmt::format("Its {} fits took {} of CPU time, which a run divides among the cores.",
                     count_text(fits), duration_text(seconds));
}

}  // namespace

std::string remaking_command(const Results& results) {
  std::set<std::string> sets;
  for (const CellResults& cell : results.cells) {
    for (const auto& [set, fits] : cell.instruction_sets) sets.insert(set);
  }
  std::vector<std::string> words{"bundlesim", "run", "study.json"};
  if (sets.size() == 1) words.insert(words.end(), {"--simd", *sets.begin()});
  return shell_words(words);
}

std::string pack_readme(const Results& results, const PackedStudy& study, bool has_exhibits) {
  std::string text =
      fmt::format("# {}\n\n", results.title.empty() ? "A simulation study" : results.title);
  if (!results.description.empty()) text += results.description + "\n\n";
  const std::string command = remaking_command(results);
  text += fmt::format(
      "## Making it again\n\nIn this folder, this command makes every fit, table and figure anew, "
      "into `results/`:\n\n    {}\n\n{}{}\n\nThis one makes a share of the stored fits again, or "
      "with `--all` every one, and says whether they agree:\n\n"
      "    bundlesim verify results.h5 --study study.json\n\n",
      command, time_to_remake(results),
      command.find("--simd") == std::string::npos
          ? ""
          : " On a processor that lacks that instruction set, leave out `--simd`: the fits then "
            "differ by rounding, which a search can magnify.");

  text += "## Files\n\n| File | What it is |\n|---|---|\n";
  const auto row = [&](const std::string& file, const char* what) {
    text += fmt::format("| `{}` | {} |\n", file, what);
  };
  row("study.json", "The study, with its seed and every setting");
  row("results.h5", "Every fit");
  row("report.html", "The whole report");
  if (has_exhibits) row("exhibits/", "The study's tables and figures");
  for (const auto& [place, contents] : study.texts) {
    if (place != "study.json") row(place, "A design");
  }
  for (const auto& [place, source] : study.copies) {
    row(place, study.data.contains(place)      ? "**Data, which may be private**"
               : place.starts_with("plugins/") ? "A compiled plugin, for this kind of machine only"
                                               : "A script");
  }

  text += "\n## Software\n\n| | Version |\n|---|---|\n";
  for (const auto& [name, value] : results.provenance) {
    text += fmt::format("| {} | {} |\n", name == "version" ? "bundlesim" : name, value);
  }
  return text;
}

}  // namespace bundlesim::cli
