#include "reports/study_exhibits.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "model/error.hpp"
#include "reports/exhibit.hpp"
#include "reports/formats/formats.hpp"
#include "reports/layout/request.hpp"
#include "reports/summary/selection.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kLongestExhibitName = 80;

using NameList = std::vector<std::string> ReportOptions::*;
constexpr std::pair<const char*, NameList> kExhibitLists[] = {
    {"rows", &ReportOptions::rows},
    {"columns", &ReportOptions::columns},
    {"x", &ReportOptions::x},
    {"lines", &ReportOptions::lines},
    {"plots", &ReportOptions::plots},
    {"statistics", &ReportOptions::statistics},
    {"designs", &ReportOptions::designs},
    {"estimators", &ReportOptions::estimators},
    {"parameters", &ReportOptions::parameters},
    {"paired", &ReportOptions::paired},
    {"null", &ReportOptions::nulls}};

struct Exhibit {
  std::string name;
  JsonNode node;
  ReportOptions options;
};

void read_shown_names(const JsonNode& owner, ReportOptions& options) {
  const std::optional<JsonNode> names = owner.find("names");
  if (!names) return;
  for (const auto& [name, shown] : names->members()) options.names[name] = shown.text();
}

void read_where(const JsonNode& where, ReportOptions& options) {
  for (const auto& [name, values] : where.members()) {
    std::vector<std::string> texts;
    for (const JsonNode& value : values.one_or_more()) {
      texts.push_back(value.is_number() || value.is_flag() ? value.raw().dump() : value.text());
    }
    options.where.emplace_back(name, std::move(texts));
  }
}

ReportOptions read_exhibit(const std::string& name, const JsonNode& node, const JsonNode& study) {
  std::vector<std::string> keys{"where", "caption", "label", "names",     "notes",
                                "mcse",  "digits",  "width", "mark_best", "level"};
  for (const auto& list : kExhibitLists) keys.emplace_back(list.first);
  node.allow_keys(keys);
  ReportOptions options;
  for (const auto& [key, list] : kExhibitLists) {
    const std::optional<JsonNode> given = node.find(key);
    if (!given) continue;
    for (const JsonNode& item : given->one_or_more()) (options.*list).push_back(item.text());
  }
  const bool table = reports::asks_for_table(options);
  if (!table && options.x.empty() && options.plots.empty()) {
    node.fail(R"(a table needs "rows" or "columns", and a figure "x" or "plots")");
  }
  options.label = (table ? "tab:" : "fig:") + name;
  if (options.plots.empty()) read_shown_names(study, options);
  read_shown_names(node, options);
  if (const auto given = node.find("where")) read_where(*given, options);
  if (const auto given = node.find("level")) {
    for (const JsonNode& level : given->one_or_more())
      options.levels.push_back(to_text(level.number()));
  }
  if (const auto given = node.find("caption")) options.caption = given->text();
  if (const auto given = node.find("label")) options.label = given->text();
  if (const auto given = node.find("notes")) options.notes = given->flag();
  if (const auto given = node.find("mcse")) options.mcse = given->flag();
  if (const auto given = node.find("digits"))
    options.digits = static_cast<int>(given->integer(0, 10));
  if (const auto given = node.find("width")) options.width = given->number();
  if (const auto given = node.find("mark_best")) options.mark_best = given->flag();
  return options;
}

std::vector<Exhibit> exhibits_of(const JsonNode& study) {
  std::vector<Exhibit> exhibits;
  const std::optional<JsonNode> all = study.find("exhibits");
  if (!all) return exhibits;
  std::set<std::string> files;
  for (const auto& [name, node] : all->members()) {
    const auto fits = [](unsigned char c) {
      return (c < 0x80 && std::isalnum(c) != 0) || c == '-' || c == '_';
    };
    if (name.empty() || name.size() > kLongestExhibitName || !std::ranges::all_of(name, fits)) {
      node.fail(fmt::format("an exhibit's name is its file's: up to {} letters, digits, - and _",
                            kLongestExhibitName));
    }
    if (!files.insert(reports::upper_case(name)).second) {
      node.fail("another exhibit has this name in another letter case, and would share its file");
    }
    exhibits.push_back({name, node, read_exhibit(name, node, study)});
  }
  return exhibits;
}

/// A resolved study may be larger than a user's file may be, so only the exhibits' keys are kept.
JsonNode stored_exhibits(const Results& results) {
  const Json study = Json::parse(results.study, nullptr, false);
  Json kept = Json::object();
  for (const char* key : {"exhibits", "names"}) {
    if (study.contains(key)) kept[key] = study[key];
  }
  return JsonNode::parse(kept.dump(), "the stored study");
}

/// A message about the flag --mark-best is one about the key "mark_best".
template <class Work>
void blaming_exhibit(const std::string& place, const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    std::string cause = error.what();
    if (const std::size_t colon = cause.find(':'); cause.starts_with("--") && colon != cause.npos) {
      std::replace(cause.begin(), cause.begin() + static_cast<std::ptrdiff_t>(colon), '-', '_');
      cause.erase(0, 2);
    }
    throw InputError(place, cause);
  }
}

void add_exhibit_files(std::vector<ReportFile>& files, const std::string& name,
                       const reports::Summary& summary) {
  const ReportOptions& options = summary.options;
  if (options.format == ReportFormat::kPdf) {
    const std::vector<reports::Gallery> galleries = captioned_galleries(summary, true);
    if (galleries.empty()) throw InputError("there is nothing to plot");
    std::string text = latex_figure(galleries[0].plots[0], name, options, true, files);
    files.push_back({name + ".tex", std::move(text)});
    return;
  }
  ReportFile file = reports::asks_for_table(options) ? table_file(summary) : plot_files(summary)[0];
  files.push_back({name + file.name.substr(file.name.rfind('.')), std::move(file.text)});
}

}  // namespace

void check_exhibits(const JsonNode& study, const Results& planned) {
  const auto check = [&](const std::string& place, const ReportOptions& options) {
    blaming_exhibit(place, [&] {
      const ReportOptions checked = reports::checked_layout({&planned, 1}, options);
      const reports::Selection selection({&planned, 1}, checked);
    });
  };
  if (const auto names = study.find("names")) {
    ReportOptions shared{.rows = {"n"}};
    read_shown_names(study, shared);
    check(names->place(), shared);
  }
  for (const Exhibit& exhibit : exhibits_of(study)) check(exhibit.node.place(), exhibit.options);
}

std::vector<ReportFile> exhibit_files(std::span<const Results> runs, const ReportOptions& manner) {
  using enum ReportFormat;
  if (!reports::has<ReportFormat>({kLatexTables, kText, kMarkdown, kHtml}, manner.format)) {
    throw InputError("--format", "exhibits come as latex-tables, text, markdown or html");
  }
  std::vector<ReportFile> files;
  for (Exhibit& exhibit : exhibits_of(stored_exhibits(runs[0]))) {
    ReportOptions& options = exhibit.options;
    options.format = reports::asks_for_table(options) ? manner.format
                     : manner.format == kLatexTables  ? kPdf
                                                      : kSvg;
    options.colour = manner.colour;
    options.warn = manner.warn;
    blaming_exhibit("the exhibit " + exhibit.name, [&] {
      add_exhibit_files(files, exhibit.name, reports::checked_summary(runs, options));
    });
  }
  return files;
}

}  // namespace bundlesim
