#include "reports/layout/notes.hpp"

#include <fmt/format.h>

#include "reports/paper/notes.hpp"
#include "reports/summary/circumstances.hpp"
#include "reports/summary/nulls.hpp"
#include "reports/summary/warnings.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// More statistics than this are not listed in a caption.
constexpr std::size_t kMostInCaption = 3;

/// "a, b and c"
std::string in_prose(std::vector<std::string> items) {
  if (items.size() < 2) return joined(items, "");
  const std::string last = items.back();
  items.pop_back();
  return joined(items, ", ") + " and " + last;
}

/// Each sentence on constants or true values once, with its designs unless it holds for all.
std::vector<std::string> design_notes(const Summary& summary) {
  const std::vector<std::string> designs = summary.designs();
  std::vector<std::string> texts;
  std::vector<std::vector<std::string>> owners;
  for (const std::string& design : designs) {
    std::vector<const Series*> own;
    for (const Series& series : summary.series) {
      if (series.design == design) own.push_back(&series);
    }
    for (const std::string& sentence : circumstances_of(own)) {
      const std::size_t position = add_once(texts, sentence);
      owners.resize(texts.size());
      owners[position].push_back(shown_name(summary.options, design, design));
    }
  }
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (owners[i].size() == designs.size()) continue;
    texts[i].insert(std::min(texts[i].find(':'), texts[i].size()), " in " + in_prose(owners[i]));
  }
  return texts;
}

}  // namespace

std::vector<std::string> estimator_notes(const Summary& summary, const Data& data,
                                         const std::set<const Point*>& best_of_grid) {
  struct Remarks {
    std::vector<std::string> texts;
    std::int64_t failed = 0;
  };
  std::vector<std::string> labels;
  std::vector<Remarks> all;
  std::set<const Point*> counted_points;
  for (const auto& [series, point, figure, difference] : data) {
    const std::string label = summary.label(*series);
    const std::size_t position =
        add_once(labels, shown_name(summary.options, series->label, series->label) +
                             label.substr(series->label.size()));
    all.resize(labels.size());
    Remarks& remarks = all[position];
    if (counted_points.insert(point).second) remarks.failed += point->failed;
    if (best_of_grid.contains(point)) {
      add_once(remarks.texts, "at its grid's best points, which flatters it");
    }
    if (difference) {
      add_once(remarks.texts, "differences on the samples that both fitted");
    } else if (figure->statistic->topic == Topic::kIntervals) {
      const std::string kind = interval_kind(point->cell());
      if (!kind.empty()) add_once(remarks.texts, kind + " intervals");
    }
  }
  std::vector<std::string> notes;
  for (std::size_t i = 0; i < all.size(); ++i) {
    auto& [texts, failed] = all[i];
    if (failed > 0) texts.push_back(counted(failed, "failed fit") + " left out");
    if (!texts.empty()) notes.push_back(labels[i] + ": " + joined(texts, "; ") + ".");
  }
  return notes;
}

std::vector<std::string> caveats_of(const Data& data) {
  std::vector<std::string> caveats;
  for (const Datum& datum : data) {
    for (const std::string& note :
         method_notes(datum.point->cell(), datum.figure->statistic->topic)) {
      add_once(caveats, note);
    }
  }
  return caveats;
}

std::vector<std::string> layout_notes(const Summary& summary, const Data& data,
                                      const std::vector<Factor>& fixed) {
  std::vector<std::string> notes;
  std::vector<std::string> subjects;
  for (const Factor& factor : fixed) {
    if (factor.id.kind != FactorKind::kStatistic) subjects.push_back(factor.levels[0].phrase);
  }
  if (!subjects.empty()) notes.push_back("Throughout: " + joined(subjects, "; ") + ".");
  for (const Level& level : factor_of(summary, data, fixed_factors().back()).levels) {
    notes.push_back(
        fmt::format("{}: {}.", level.text, statistic_named(to_text(level.value)).meaning));
  }
  std::vector<const Series*> tested;
  for (const Datum& datum : data) {
    if (datum.figure->statistic->topic == Topic::kRejections) add_once(tested, datum.series);
  }
  if (const std::string nulls = nulls_text(tested); !nulls.empty()) notes.push_back(nulls);
  for (const auto& more :
       {estimator_notes(summary, data), design_notes(summary), caveats_of(data)}) {
    notes.insert(notes.end(), more.begin(), more.end());
  }
  return notes;
}

void warn_in_place_of_notes(const Summary& summary) {
  if (!summary.options.warn) return;
  std::map<std::string, std::int64_t> failed;
  for (const Series& series : summary.series) {
    for (const Point& point : series.points) failed[summary.label(series)] += point.failed;
  }
  for (const auto& [label, count] : failed) {
    if (count == 0) continue;
    summary.options.warn(fmt::format("{}: {} left out.", label, counted(count, "failed fit")));
  }
  for (const std::string& warning : warnings_of(summary)) summary.options.warn(warning);
}

std::string default_caption(const Summary& summary, const Data& data, std::string_view link,
                            const std::vector<Factor>& factors) {
  std::vector<std::string> statistics;
  for (const Level& level : factor_of(summary, data, fixed_factors().back()).levels) {
    statistics.push_back(level.text);
  }
  std::vector<std::string> titles;
  for (const auto& [id, title, value, levels] : factors) {
    if (id.kind == FactorKind::kStatistic || id.kind == FactorKind::kTruth) continue;
    titles.push_back(id.kind == FactorKind::kSize ? title
                                                  : shown_name(summary.options, id.name, id.name));
  }
  const std::string what = statistics.size() > kMostInCaption ? "Results" : in_prose(statistics);
  return titles.empty() ? what : fmt::format("{} {} {}", what, link, in_prose(titles));
}

}  // namespace bundlesim::reports
