#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "applied/output.hpp"
#include "applied/output/tables.hpp"
#include "reports/formats/formats.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

std::string sample_sentence(const DataSummary& data) {
  const std::string people = reports::grouped(data.people) + " people";
  if (!data.layout.panel()) return "A cross-section of " + people + ".";
  const bool balanced = data.rows == std::int64_t{data.people} * data.layout.periods;
  return fmt::format("A panel of {} in {}{} periods, {} rows.", people, balanced ? "" : "up to ",
                     data.layout.periods, reports::grouped(data.rows));
}

reports::Document estimation_document(const Estimation& estimation) {
  const Estimator& estimator = *estimation.method.estimator;
  reports::Document document;
  document.title =
      fmt::format("Estimates by {} from {}", estimator.name(), estimation.data.file_name());
  const std::string& weight = estimation.data.weight_column;
  document.introduction = {
      reports::joined({sample_sentence(estimation.data),
                       weight.empty() ? "" : "People are weighted by " + weight + ".",
                       reports::joined(estimation.notes, " ")},
                      " ")};
  for (const auto make : {coefficient_table, quantity_table, candidate_table, complement_table,
                          sensitivity_table, test_table, choice_table, diagnostic_table}) {
    document.tables.push_back(make(estimation));
  }
  std::erase_if(document.tables,
                [](const reports::Table& table) { return table.body.rows.empty(); });
  reports::Slugs slugs;
  for (reports::Table& table : document.tables) {
    table.id = slugs.make(fmt::format("table {} {}", estimator.name(), table.caption));
    std::erase(table.notes, "");
  }
  for (const std::string& warning : estimation.warnings) {
    document.warnings.push_back("Warning: " + warning);
  }
  return document;
}

}  // namespace

std::string point_estimates_text(const Estimation& estimation) {
  std::string text;
  for (const Coefficient& c : estimation.coefficients) {
    const std::string columns =
        reports::joined(columns_of(estimation.data.layout, c.parameter), ", ");
    text += fmt::format("  {:<9} {:>10}  {} ({})\n", c.parameter.name, figure(c.estimate.value),
                        reports::printable(columns),
                        reports::printable(owner_of(estimation.data, c.parameter)));
  }
  return text;
}

std::string estimation_text(const Estimation& estimation, bool colour) {
  return reports::text_report(estimation_document(estimation), colour);
}

std::string estimation_latex(const Estimation& estimation) {
  reports::Document document = estimation_document(estimation);
  // The first table must stand alone, since a paper may take no other.
  reports::Table& first = document.tables.front();
  first.caption = document.title;
  first.notes.insert(first.notes.begin(), document.introduction.front());
  first.notes.push_back(reports::joined(std::exchange(document.warnings, {}), " "));
  std::string text;
  for (const ReportFile& file : reports::latex_tables(document)) text += file.text;
  return text;
}

}  // namespace bundlesim
