#include "designs/sampling/sample_csv.hpp"

#include <fmt/format.h>

#include <ostream>

#include "designs/sampling/disclosure.hpp"

namespace bundlesim {
namespace {

void write_sample_rows(const Sample& sample, const std::vector<int>& periods,
                       const std::vector<const NamedColumn*>& extras, std::ostream& out) {
  const Layout& layout = sample.layout;
  std::string line = layout.panel() ? "id,t" : "id";
  const auto add = [&](const auto& cell) { fmt::format_to(std::back_inserter(line), ",{}", cell); };
  for (int j = 1; j <= layout.goods; ++j) add(fmt::format("d{}", j));
  for (const Index& index : layout.indices) {
    for (const Covariate& covariate : index.covariates) add(covariate.name);
  }
  for (const Covariate& covariate : layout.common) add(covariate.name);
  const std::string taken = "," + line + ",";
  for (const NamedColumn* extra : extras) {
    add(extra->name + (taken.find("," + extra->name + ",") == std::string::npos ? "" : "[]"));
  }
  out << line << '\n';

  for (int person = 0; person < sample.people() && out; ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      line = std::to_string(person + 1);
      if (layout.panel()) add(periods.empty() ? row - sample.first_row[person] + 1 : periods[row]);
      for (int j = 0; j < layout.goods; ++j) add((sample.choice[row] >> j) & 1);
      for (const Eigen::MatrixXd& x : sample.x) {
        for (int k = 0; k < x.cols(); ++k) add(x(row, k));
      }
      for (int k = 0; k < sample.common.cols(); ++k) add(sample.common(row, k));
      for (const NamedColumn* extra : extras) add(extra->values[row]);
      out << line << '\n';
    }
  }
}

}  // namespace

void write_sample_csv(const Sample& sample, std::ostream& out) {
  write_sample_rows(sample, {}, {}, out);
}

void write_sample_csv(const Disclosure& disclosure, std::ostream& out) {
  std::vector<const NamedColumn*> extras;
  for (const auto* columns : {&disclosure.unobserved, &disclosure.utilities}) {
    for (const NamedColumn& column : *columns) extras.push_back(&column);
  }
  write_sample_rows(disclosure.sample, disclosure.periods, extras, out);
}

}  // namespace bundlesim
