#include "applied/intake/periods.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace bundlesim::intake {

Eigen::VectorXd period_numbers(const Source& source, const Kept& kept) {
  const DataColumn& column = source.table.at(source.mapping.period);
  std::map<std::string_view, double> known;
  Eigen::VectorXd numbers(kept.cases.size());
  for (int i = 0; i < numbers.size(); ++i) {
    std::size_t row = kept.cases[i];
    for (const std::vector<RowNumber>& rows : source.cases.rows_of) {
      if (!rows.empty() && rows[kept.cases[i]] != kNoRow) row = rows[kept.cases[i]];
    }
    numbers[i] = known.try_emplace(column[row], known.size()).first->second;
  }
  return numbers;
}

std::string period_flags(const Mapping& mapping) {
  std::vector<std::string> common = mapping.common;
  std::erase(common, mapping.period);
  common.push_back(mapping.period);
  return flag_text("--common", fmt::to_string(fmt::join(common, ","))) + " " +
         flag_text("--categorical", mapping.period);
}

}  // namespace bundlesim::intake
