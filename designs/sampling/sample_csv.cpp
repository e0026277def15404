#include "designs/sampling/sample_csv.hpp"

#include <fmt/format.h>

#include <ostream>

#include "model/sample.hpp"

namespace bundlesim {

void write_sample_csv(const Sample& sample, std::ostream& out) {
  const Layout& layout = sample.layout;
  std::string line = layout.panel() ? "id,t" : "id";
  const auto add = [&](const auto& cell) { fmt::format_to(std::back_inserter(line), ",{}", cell); };
  for (int j = 1; j <= layout.goods; ++j) add(fmt::format("d{}", j));
  for (const Index& index : layout.indices) {
    for (const Covariate& covariate : index.covariates) add(covariate.name);
  }
  for (const Covariate& covariate : layout.common) add(covariate.name);
  out << line << '\n';

  for (int person = 0; person < sample.people() && out; ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      line = std::to_string(person + 1);
      if (layout.panel()) add(row - sample.first_row[person] + 1);
      for (int j = 0; j < layout.goods; ++j) add((sample.choice[row] >> j) & 1);
      for (const Eigen::MatrixXd& x : sample.x) {
        for (int k = 0; k < x.cols(); ++k) add(x(row, k));
      }
      for (int k = 0; k < sample.common.cols(); ++k) add(sample.common(row, k));
      out << line << '\n';
    }
  }
}

}  // namespace bundlesim
