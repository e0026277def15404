#include "cli/check_design.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "cli/columns.hpp"

namespace bundlesim::cli {
namespace {

std::string moment_text(double value) {
  if (std::isnan(value)) return "";
  if (std::abs(value) < 0.005) value = 0;  // Not "-0.00".
  return std::abs(value) < 1e5 ? fmt::format("{:.2f}", value) : fmt::format("{:.2e}", value);
}

std::string shape_lines(const Design& design, const Diagnosis& diagnosis) {
  const Layout& layout = design.layout();
  const Design::Numbers truth = design.truth();
  std::vector<std::string> values;
  for (const Parameter& parameter : parameters_of(layout)) {
    values.push_back(fmt::format("{}={:g}", parameter.name, truth.at(parameter.name)));
  }
  std::vector<std::string> constants;
  for (const auto& [name, value] : design.constants()) {
    constants.push_back(fmt::format("{}={}", name, value));
  }
  std::vector<std::string> shares;
  for (GoodSet choice = 0; choice < diagnosis.shares.size(); ++choice) {
    shares.push_back(
        fmt::format("{}={:.1f}%", choice_label(choice), 100 * diagnosis.shares[choice]));
  }
  TextRows rows = {
      {"Sample",
       fmt::format("{} goods, {}; the figures are from {} trial people", layout.goods,
                   layout.panel() ? fmt::format("{} periods", layout.periods) : "a cross-section",
                   diagnosis.people)}};
  const auto add = [&](const char* title, const std::vector<std::string>& items) {
    if (!items.empty()) rows.push_back({title, fmt::format("{}", fmt::join(items, "  "))});
  };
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
  return fmt::format("Design {}{}{}\n{}\n{}", design.name(), description.empty() ? "" : ": ",
                     description, shape_lines(design, diagnosis), in_columns(rows, "<<>>>>>>>"));
}

}  // namespace bundlesim::cli
