#include "designs/sampling/sample_csv.hpp"

#include <fmt/format.h>

#include <ostream>

#include "designs/sampling/disclosure.hpp"
#include "model/columns.hpp"

namespace bundlesim {

void write_sample_csv(const Disclosure& disclosure, std::ostream& out) {
  const auto& [sample, periods, unobserved, utilities] = disclosure;
  const Layout& layout = sample.layout;
  std::string line = layout.panel() ? "id,t" : "id";
  const auto add = [&](const auto& cell) { fmt::format_to(std::back_inserter(line), ",{}", cell); };
  for (int j = 1; j <= layout.goods; ++j) add(fmt::format("d{}", j));
  std::vector<std::span<const double>> columns;
  for_each_covariate(sample, [&](const Covariate& covariate, std::span<const double> values) {
    add(covariate.name);
    columns.push_back(values);
  });
  const std::string taken = "," + line + ",";
  for (const auto* hidden : {&unobserved, &utilities}) {
    for (const auto& [name, values] : *hidden) {
      add(name + (taken.find(fmt::format(",{},", name)) == std::string::npos ? "" : "[]"));
      columns.emplace_back(values);
    }
  }
  out << line << '\n';

  for (int person = 0; person < sample.people() && out; ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      line = std::to_string(person + 1);
      if (layout.panel()) add(periods.empty() ? row - sample.first_row[person] + 1 : periods[row]);
      for (int j = 0; j < layout.goods; ++j) add((sample.choice[row] >> j) & 1);
      for (const std::span<const double> column : columns) add(column[row]);
      out << line << '\n';
    }
  }
}

}  // namespace bundlesim
