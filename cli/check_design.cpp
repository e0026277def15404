#include "cli/check_design.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "cli/columns.hpp"
#include "designs/data/data_file.hpp"
#include "designs/json_design.hpp"
#include "designs/language/process.hpp"
#include "model/quantity_names.hpp"

namespace bundlesim::cli {
namespace {

std::string moment_text(double value) {
  if (std::isnan(value)) return "";
  if (std::abs(value) < 0.005) value = 0;  // Not "-0.00".
  return std::abs(value) < 1e5 ? fmt::format("{:.2f}", value) : fmt::format("{:.2e}", value);
}

std::string periods_text(const Layout& layout, const Diagnosis& diagnosis) {
  if (!layout.panel()) return "a cross-section";
  std::string periods = fmt::format("{} periods", layout.periods);
  if (diagnosis.rows == diagnosis.people * layout.periods) return periods;
  return fmt::format("up to {} ({:.2f} on average)", periods,
                     1.0 * diagnosis.rows / diagnosis.people);
}

/// What only a design in JSON can tell: its data file, and the normalised covariates at −1.
void add_written_lines(const JsonDesign& design, TextRows& rows) {
  const Process& process = design.process();
  if (const auto& pool = process.pool) {
    const DataFile& file = *design.blueprint().file;
    const std::size_t used = pool->first_row.back();
    std::string text = fmt::format("{} (hash {}): {} people", file.path.filename().string(),
                                   file.hash, pool->people());
    if (used < file.table.rows()) {
      text += fmt::format("; {} of its {} rows are incomplete or not needed",
                          file.table.rows() - used, file.table.rows());
    }
    rows.push_back({"Data", text});
    for (const std::string& note : file.table.notes) rows.push_back({"", note});
  }
  std::vector<std::string> negative;
  for (const UtilityTerm& term : process.terms) {
    if (!term.index || term.coefficients[0] > 0) continue;
    negative.push_back(process.label(process.regressors(term)[0]));
  }
  if (!negative.empty())
    rows.push_back({"Fixed at -1", fmt::format("{}", fmt::join(negative, "  "))});
}

std::string correlation_lines(const Design& design) {
  constexpr std::size_t kMostPairs = 40;
  const CrossCorrelations found = cross_correlations(design);
  TextRows rows;
  for (const CrossCorrelations::Pair& pair : found.pairs) {
    if (rows.size() == kMostPairs) break;
    rows.push_back({"", pair.first, pair.second, moment_text(pair.value)});
  }
  const double bound =
      rows.size() < found.pairs.size() ? std::abs(found.pairs[rows.size()].value) : found.floor;
  return fmt::format(
      "  Correlations between different variables{}: {} within {:.2f} of zero\n{}",
      found.complete ? "" : fmt::format(" (the first {})", CrossCorrelations::kMostColumns),
      rows.empty() ? "all are" : "all but these are", bound, in_columns(rows, "<<<>"));
}

std::string shape_lines(const Design& design, const Diagnosis& diagnosis) {
  const Layout& layout = design.layout();
  const Design::Numbers truth = design.truth();
  std::vector<std::string> values;
  const Design::Numbers errors = design.truth_errors();
  for (const std::string& name : known_names(layout, truth)) {
    if (!truth.contains(name)) continue;
    values.push_back(fmt::format("{}={:g}", name, truth.at(name)));
    if (errors.contains(name)) values.back() += fmt::format(" (error {:.2g})", errors.at(name));
  }
  std::vector<std::string> constants;
  for (const auto& [name, value] : design.constants()) {
    constants.push_back(fmt::format("{}={}", name, value));
  }
  std::vector<std::string> shares;
  shares.reserve(diagnosis.shares.size());
  for (GoodSet choice = 0; choice < diagnosis.shares.size(); ++choice) {
    shares.push_back(choice_label(choice) +
                     (diagnosis.not_offered.contains(choice)
                          ? " is not offered"
                          : fmt::format("={:.1f}%", 100 * diagnosis.shares[choice])));
  }
  TextRows rows = {
      {"Sample", fmt::format("{} goods, {}; the figures are from {} trial people", layout.goods,
                             periods_text(layout, diagnosis), diagnosis.people)}};
  const auto add = [&](const char* title, const std::vector<std::string>& items) {
    if (!items.empty()) rows.push_back({title, fmt::format("{}", fmt::join(items, "  "))});
  };
  if (const auto* written = dynamic_cast<const JsonDesign*>(&design)) {
    add_written_lines(*written, rows);
  }
  add("Truth", values);
  add("Constants", constants);
  add("Choices", shares);
  return in_columns(rows, "<<");
}

}  // namespace

std::string design_summary(const Design& design, const Diagnosis& diagnosis) {
  TextRows rows = {{"", "", "mean", "sd", "min", "median", "max", "corr. goods",
                    design.layout().panel() ? "corr. periods" : ""}};
  for (const Moments& m : diagnosis.moments) {
    rows.push_back({m.name, !m.observed ? "unobserved" : m.discrete ? "discrete" : "continuous"});
    for (const double value :
         {m.mean, m.sd, m.min, m.median, m.max, m.across_goods, m.across_periods}) {
      rows.back().push_back(moment_text(value));
    }
  }
  const std::string description = design.description();
  return fmt::format("Design {}{}{}\n{}\n{}\n{}", design.name(), description.empty() ? "" : ": ",
                     description, shape_lines(design, diagnosis), in_columns(rows, "<<>>>>>>>"),
                     correlation_lines(design));
}

}  // namespace bundlesim::cli
