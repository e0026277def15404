#include "reports/summary/warnings.hpp"

#include <fmt/format.h>

#include <set>

#include "reports/paper/notes.hpp"
#include "reports/summary/fit_warnings.hpp"
#include "reports/summary/setbacks.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

std::string mixed_sets_text(const std::vector<std::string>& sets) {
  return fmt::format(
      "the fits come from different instruction sets ({}), which round differently, so "
      "one machine would not repeat them to the last digit",
      joined(sets, ", "));
}

std::string warned_text(const CountedText& count, std::int64_t fits) {
  return fmt::format("{} of {} warned: {}", grouped(count.fits), counted(fits, "fit"), count.text);
}

std::string warning_on(const std::string& subject, const std::string& text) {
  return fmt::format("Warning on {}: {}{}", subject, text, text.ends_with('.') ? "" : ".");
}

void warn_of_run(std::vector<std::string>& warnings, const Summary& summary, std::size_t position) {
  const Run& run = summary.runs[position];
  std::int64_t fewest = kPaperReplications;
  for (const Series& series : summary.series) {
    if (series.run != position || !aims_at_paper(run.results->protocol)) continue;
    for (const Point& point : series.points) {
      const auto judged = [](const Figure& one) {
        return one.table != nullptr && one.measure.count > 0;
      };
      if (std::ranges::any_of(point.figures, judged)) {
        fewest = std::min<std::int64_t>(fewest, std::ssize(point.results->status));
      }
    }
  }
  const std::string which = summary.runs.size() > 1 ? " (" + run.name + ")" : "";
  if (run.missing > 0) {
    warnings.push_back(
        fmt::format("Unfinished study{}: {} of {} are stored, and the figures rest on those alone.",
                    which, grouped(run.stored), counted(run.stored + run.missing, "fit")));
  }
  if (fewest < kPaperReplications) {
    warnings.push_back(fmt::format(
        "Short run{}: {} against the paper's {}. Its errors are wide, so its matches are weak "
        "evidence.",
        which, counted(fewest, "replication"), grouped(kPaperReplications)));
  }
}

/// The labels and constants of the cells of one design that have a warning, or of all its cells.
struct Reach {
  std::vector<std::string> labels;
  std::vector<std::string> constants;

  void add(const Series& series, const Point& point) {
    add_once(labels, series.label);
    add_once(constants, settings_text(point.tuning.constants));
  }
};

void warn_of_design(std::vector<std::string>& warnings, const Summary& summary, std::size_t run,
                    const std::string& design) {
  Reach all;
  std::vector<std::string> texts;
  std::vector<Reach> reaches;
  for (const Series& series : summary.series) {
    if (series.run != run || series.design != design) continue;
    for (const Point& point : series.points) {
      all.add(series, point);
      for (const std::string& text : standing_warnings(summary.runs[run], point)) {
        if (text == mixed_sets_text(summary.runs[run].instruction_sets))
          continue;  // Said once for all.
        const std::size_t position = add_once(texts, text);
        reaches.resize(texts.size());
        reaches[position].add(series, point);
      }
    }
  }
  const auto unless_all = [](const auto& some, const auto& every) {
    return some.size() < every.size() ? joined(some, " and ") : "";
  };
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string subject = joined({design, unless_all(reaches[i].constants, all.constants),
                                        unless_all(reaches[i].labels, all.labels),
                                        summary.runs.size() > 1 ? summary.runs[run].name : ""},
                                       ", ");
    warnings.push_back(warning_on(subject, texts[i]));
  }
}

/// For the series of one label. Their fits' own warnings get one sentence, as a table has them all.
void warn_of_fits(std::vector<std::string>& warnings, const Summary& summary,
                  const std::vector<const Series*>& alike) {
  std::vector<const Point*> points;
  std::int64_t fits = 0;
  bool often = false;
  for (const Series* series : alike) {
    const std::size_t first = points.size();
    for (const Point& point : series->points) {
      points.push_back(&point);
      fits += point.fits();
      const std::vector<std::uint32_t>& lists = point.results->warned;
      often = often || std::ssize(lists) - std::ranges::count(lists, 0U) > kMostLost * point.fits();
    }
    for (const std::string& clause : setbacks_of(summary, std::span(points).subspan(first))) {
      warnings.push_back(warning_on(summary.title(*series), clause));
    }
  }
  // The paper's tables carry these warnings as notes, and stay as the paper has them.
  if (!often || summary.runs[alike[0]->run].compared) return;
  const std::vector<CountedText> counts = warning_counts(points);
  const std::string subject =
      alike.size() > 1 ? summary.label(*alike[0]) : summary.title(*alike[0]);
  warnings.push_back(warning_on(subject, warned_text(counts.front(), fits)));
  if (counts.size() > 1) warnings.back() += " There were other warnings too.";
}

}  // namespace

std::vector<std::string> standing_warnings(const Run& run, const Point& point) {
  std::vector<std::string> warnings = point.cell().warnings;
  const std::set revisions(point.results->revision.begin(), point.results->revision.end());
  if (revisions.size() > 1) {
    warnings.push_back(fmt::format(
        "the figures mix fits of revisions {} and {} of {}; run the study with --recompute-old to "
        "replace the older ones",
        *revisions.begin(), *revisions.rbegin(), point.cell().estimator));
  }
  const std::string alteration = run.compared ? alteration_of(*run.results, point.cell()) : "";
  if (!alteration.empty()) {
    warnings.push_back("this is not the paper's design, since " + alteration +
                       ", so it is not compared with the paper's tables");
  }
  if (run.instruction_sets.size() > 1) warnings.push_back(mixed_sets_text(run.instruction_sets));
  return warnings;
}

std::vector<std::string> cell_warnings(const Summary& summary, const Series& series,
                                       const Point& point) {
  std::vector<std::string> warnings = standing_warnings(summary.runs[series.run], point);
  const std::vector<const Point*> alone{&point};
  std::ranges::move(setbacks_of(summary, alone), std::back_inserter(warnings));
  for (const CountedText& count : warning_counts(alone)) {
    warnings.push_back(warned_text(count, point.fits()));
  }
  return warnings;
}

std::vector<std::string> warnings_of(const Summary& summary, const std::string& design) {
  std::vector<std::string> warnings;
  std::vector<std::string> sets;
  for (std::size_t run = 0; run < summary.runs.size(); ++run) {
    warn_of_run(warnings, summary, run);
    for (const std::string& name : summary.designs()) {
      if (design.empty() || name == design) warn_of_design(warnings, summary, run, name);
    }
    for (const std::string& set : summary.runs[run].instruction_sets) add_once(sets, set);
  }
  if (sets.size() > 1) warnings.push_back("Warning: " + mixed_sets_text(sets) + ".");
  std::vector<std::string> labels;
  std::vector<std::vector<const Series*>> by_label;
  for (const Series& series : summary.series) {
    if (!design.empty() && series.design != design) continue;
    const std::size_t position = add_once(labels, summary.label(series));
    by_label.resize(labels.size());
    by_label[position].push_back(&series);
  }
  for (const auto& alike : by_label) warn_of_fits(warnings, summary, alike);
  return warnings;
}

}  // namespace bundlesim::reports
