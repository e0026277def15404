#include <fmt/format.h>

#include <map>

#include "reports/summary/fit_warnings.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A reason may hold a number, and so be different every time.
constexpr std::size_t kMostReasons = 5;

/// What went wrong in a series at one n, summed over its grid points.
struct Trouble {
  std::int64_t fits = 0;
  std::int64_t failed = 0;
  std::map<std::string, std::int64_t> reasons;
  std::map<std::string, std::int64_t> at_edge;
  std::vector<const Point*> points;
};

std::map<std::int64_t, Trouble> trouble_by_n(const Series& series) {
  std::map<std::int64_t, Trouble> by_n;
  for (const Point& point : series.points) {
    const CellResults& results = *point.results;
    Trouble& trouble = by_n[results.cell.n];
    trouble.fits += std::ssize(results.status);
    trouble.failed += point.failed;
    trouble.points.push_back(&point);
    for (std::size_t row = 0; row < results.size(); ++row) {
      if (results.status[row] != 0) {
        ++trouble.reasons[results.reasons[results.status[row] - 1]];
        continue;
      }
      for (const std::size_t q : point.quantities) {
        if (results.estimate(row, q).at_edge) ++trouble.at_edge[results.cell.quantities[q].name];
      }
    }
  }
  return by_n;
}

/// The most frequent first, and the rarest summed up.
std::vector<CountedText> commonest(std::vector<CountedText> texts, const char* others) {
  std::ranges::stable_sort(texts, {}, [](const CountedText& one) { return -one.fits; });
  for (; texts.size() > kMostReasons; texts.pop_back()) {
    texts[kMostReasons - 1] = {others, texts[kMostReasons - 1].fits + texts.back().fits};
  }
  return texts;
}

std::vector<Entry> share_entries(std::int64_t count, std::int64_t fits) {
  const double percent = 100 * static_cast<double>(count) / static_cast<double>(fits);
  return {{grouped(count)}, {grouped(fits)}, {decimal(percent, 1) + "%"}};
}

}  // namespace

Section trouble_section(const Summary& summary) {
  Table failures{"", "Failed fits", {{"", "", "Reason"}, {{"", {"failed", "of", "share"}}}, {}}};
  Table warned{
      "", "Fits that warned", {{"", "", "Warning"}, {{"", {"warned", "of", "share"}}}, {}}};
  Table edges{"",
              "Estimates at the edge of the search box",
              {{"", "", ""}, {{"", {"at edge", "of", "share"}}}, {}},
              {"Such estimates enter every statistic, which then depends on the box."}};
  Trouble total;
  for (const Series& series : summary.series) {
    for (const auto& [n, trouble] : trouble_by_n(series)) {
      total.fits += trouble.fits;
      total.failed += trouble.failed;
      std::vector<CountedText> reasons;
      reasons.reserve(trouble.reasons.size());
      for (const auto& [reason, count] : trouble.reasons) reasons.push_back({reason, count});
      for (const auto& [text, count] :
           commonest(warning_counts(trouble.points), "other warnings")) {
        warned.body.rows.push_back(
            {{summary.title(series), sample_size(n), text}, share_entries(count, trouble.fits)});
      }
      for (const auto& [reason, count] : commonest(reasons, "other reasons")) {
        failures.body.rows.push_back(
            {{summary.title(series), sample_size(n), reason}, share_entries(count, trouble.fits)});
      }
      for (const auto& [parameter, count] : trouble.at_edge) {
        edges.body.rows.push_back({{summary.title(series), sample_size(n), symbol(parameter)},
                                   share_entries(count, trouble.fits - trouble.failed)});
      }
    }
  }
  Section section{warned.body.rows.empty() ? "Failed fits and the edge of the box"
                                           : "Failed fits, warnings and the edge of the box"};
  section.paragraphs.push_back(fmt::format(
      "{} of {} failed.{}", total.failed == 0 ? "None" : grouped(total.failed),
      counted(total.fits, "fit"),
      edges.body.rows.empty() ? " No estimate lies at the edge of its search box." : ""));
  for (Table* table : {&failures, &warned, &edges}) {
    hide_repeats(table->body.rows, 2);
    if (std::ranges::any_of(summary.series,
                            [](const Series& one) { return !axes_of({&one}).empty(); })) {
      table->notes.emplace_back("The counts are summed over a grid's points.");
    }
    if (!table->body.rows.empty()) section.tables.push_back(settle(std::move(*table)));
  }
  return section;
}

}  // namespace bundlesim::reports
