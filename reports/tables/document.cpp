#include "reports/tables/document.hpp"

#include <fmt/format.h>

#include <functional>

#include "reports/paper/notes.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Calls `visit(series, point, figure)` for every figure.
template <class Visit>
void for_each_figure(const Summary& summary, Visit visit) {
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) {
      for (const Figure& figure : point.figures) visit(series, point, figure);
    }
  }
}

std::vector<std::string> key_of(const Summary& summary) {
  std::vector<const Statistic*> shown;
  bool compared = false;
  bool judged = false;
  for_each_figure(summary, [&](const Series&, const Point&, const Figure& figure) {
    add_once(shown, figure.statistic);
    compared = compared || figure.table != nullptr;
    judged = judged || figure.matches().has_value();
  });
  std::vector<std::string> meanings;
  meanings.reserve(shown.size());
  for (const Statistic* statistic : shown) {
    meanings.push_back(fmt::format("{}: {}.", statistic->name, statistic->meaning));
  }
  if (shows_mcse(summary)) meanings.emplace_back("In brackets: Monte Carlo standard error (MCSE).");
  std::vector<std::string> key{joined(meanings, " ")};
  if (compared) {
    key.emplace_back(
        "The paper is Ouyang and Yang, Semiparametric Discrete Choice Models for Bundles.");
  }
  if (judged) {
    key.back() +=
        " z is our figure less theirs, in standard errors that allow for both simulations and for "
        "rounding. A figure matches when z is within ±3; a star marks one that does not.";
  }
  return key;
}

Origin origin_of(const Summary& summary, const Run& run) {
  const Results& results = *run.results;
  Origin origin{summary.runs.size() > 1 ? run.name : "",
                results.command,
                {{"seed", std::to_string(results.seed)},
                 {"fits", grouped(run.stored)},
                 {"results format", std::to_string(results.format_version)}},
                results.study};
  origin.facts.insert(origin.facts.end(), results.provenance.begin(), results.provenance.end());
  return origin;
}

}  // namespace

std::vector<Table*> Document::all_tables() {
  std::vector<Table*> all;
  const auto add = [&](std::vector<Table>& some) {
    for (Table& table : some) all.push_back(&table);
  };
  for (Section& section : answers) add(section.tables);
  add(tables);
  for (Section& section : details) add(section.tables);
  return all;
}

std::vector<std::string> warnings_of(const Summary& summary) {
  std::vector<std::int64_t> fewest(summary.runs.size(), kPaperReplications);
  for_each_figure(summary, [&](const Series& series, const Point& point, const Figure& figure) {
    const bool judged = figure.table != nullptr && figure.measure.count > 0;
    if (!judged || !aims_at_paper(summary.runs[series.run].results->protocol)) return;
    fewest[series.run] = std::min(fewest[series.run], std::ssize(point.results->status));
  });
  std::vector<std::string> warnings;
  for (std::size_t i = 0; i < summary.runs.size(); ++i) {
    const Run& run = summary.runs[i];
    const std::string which = summary.runs.size() > 1 ? " (" + run.name + ")" : "";
    if (run.missing > 0) {
      warnings.push_back(fmt::format(
          "Unfinished study{}: {} of {} are stored, and the figures rest on those alone.", which,
          grouped(run.stored), counted(run.stored + run.missing, "fit")));
    }
    if (fewest[i] < kPaperReplications) {
      warnings.push_back(fmt::format(
          "Short run{}: {} against the paper's {}. Its errors are wide, so its matches are weak "
          "evidence.",
          which, counted(fewest[i], "replication"), grouped(kPaperReplications)));
    }
  }
  return warnings;
}

Document document_of(const Summary& summary) {
  Document document;
  std::vector<std::string> titles;
  for (const Run& run : summary.runs) {
    const Results& results = *run.results;
    add_once(titles, results.title);
    if (!results.description.empty()) add_once(document.introduction, results.description);
    if (!results.protocol.empty()) add_once(document.introduction, protocol_line(results.protocol));
    document.origins.push_back(origin_of(summary, run));
  }
  document.title = joined(titles, " / ");
  if (document.title.empty()) document.title = "Monte Carlo results";
  document.warnings = warnings_of(summary);

  document.answers = {match_section(summary), detection_section(summary)};
  document.details = {paired_section(summary), gap_section(summary), trouble_section(summary)};
  // Where there are verdicts they are the answer, and the best grid points a detail.
  if (document.answers.front().empty()) {
    document.answers.push_back(best_section(summary));
    document.answers.push_back(overview_section(summary));
  } else {
    document.details.insert(document.details.begin(), best_section(summary));
  }
  std::erase_if(document.answers, std::mem_fn(&Section::empty));
  std::erase_if(document.details, std::mem_fn(&Section::empty));
  document.key = key_of(summary);
  document.tables = figure_tables(summary);

  Slugs ids;
  for (Table* table : document.all_tables()) {
    table->id = ids.make("table " + (table->name.empty() ? table->caption : table->name));
  }
  return document;
}

}  // namespace bundlesim::reports
