#include "reports/tables/document.hpp"

#include <fmt/format.h>

#include <functional>

#include "reports/paper/notes.hpp"
#include "reports/summary/warnings.hpp"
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
  bool differs = false;
  for_each_figure(summary, [&](const Series&, const Point&, const Figure& figure) {
    add_once(shown, figure.statistic);
    compared = compared || figure.table != nullptr;
    judged = judged || figure.matches().has_value();
    differs = differs || figure.matches() == false;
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
    if (differs)
      key.back() +=
          " Its gap is in per cent of the paper's figure or, for a bias, of the paper's RMSE.";
  } else if (compared) {
    key.back() += " Its figures stand beside these for reference only.";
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
  if (!results.protocol.empty()) origin.facts.emplace_back("protocol", results.protocol);
  origin.facts.insert(origin.facts.end(), results.provenance.begin(), results.provenance.end());
  return origin;
}

/// The answer is the verdicts on the paper's figures; or else the estimators' records over many
/// designs; or else the estimators side by side, and the best grid points. The rest is detail.
void arrange_sections(Document& document, const Summary& summary) {
  Section matches = match_section(summary);
  Section records = matches.empty() ? records_section(summary) : Section{};
  Section abreast = matches.empty() ? side_by_side_section(summary) : Section{};
  Section overview = matches.empty() ? overview_section(summary) : Section{};
  const bool answered = !matches.empty() || !records.empty();
  const bool glance = !answered && abreast.empty();
  document.answers = {std::move(records), std::move(matches), detection_section(summary)};
  (answered ? document.details : document.answers).push_back(best_section(summary));
  (answered ? document.details : document.answers).push_back(std::move(abreast));
  document.answers.push_back(bandwidth_section(summary));
  (glance ? document.answers : document.details).push_back(std::move(overview));
  document.answers.push_back(size_section(summary));
  for (const auto make : {paired_section, gap_section, trouble_section}) {
    document.details.push_back(make(summary));
  }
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

Document document_of(const Summary& summary) {
  Document document;
  std::vector<std::string> titles;
  for (const Run& run : summary.runs) {
    const Results& results = *run.results;
    add_once(titles, results.title);
    if (!results.description.empty()) {
      add_once(document.introduction, results.description);
    } else if (!results.protocol.empty()) {
      add_once(document.introduction, protocol_line(results.protocol));
    }
    document.origins.push_back(origin_of(summary, run));
  }
  document.title = joined(titles, " / ");
  if (document.title.empty()) document.title = "Monte Carlo results";
  document.warnings = warnings_of(summary);

  arrange_sections(document, summary);
  std::erase_if(document.answers, std::mem_fn(&Section::empty));
  std::erase_if(document.details, std::mem_fn(&Section::empty));
  document.key = key_of(summary);
  document.tables = figure_tables(summary);

  Slugs ids;
  for (Table* table : document.all_tables()) {
    table->id = ids.make("table " + (table->name.empty() ? table->caption : table->name));
    document.warnings_by_design.try_emplace(table->design);
  }
  for (auto& [design, own] : document.warnings_by_design) own = warnings_of(summary, design);
  return document;
}

}  // namespace bundlesim::reports
