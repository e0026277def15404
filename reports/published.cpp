#include "reports/published.hpp"

#include <array>
#include <sstream>

#include "model/error.hpp"
#include "numerics/parse.hpp"
#include "reports/assets.hpp"
#include "reports/summary/statistics.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

std::vector<PaperTable> read_paper_tables() {
  std::vector<PaperTable> tables;
  std::istringstream lines{std::string(report_asset("published"))};
  std::string line;
  std::getline(lines, line);
  while (std::getline(lines, line)) {
    std::array<std::string, 7> fields;
    std::istringstream row(line);
    for (std::string& field : fields) std::getline(row, field, ',');
    const auto& [table, design, estimator, n, parameter, statistic, text] = fields;
    if (tables.empty() || tables.back().name != table) {
      const bool intervals =
          reports::statistic_named(statistic).topic == reports::Topic::kIntervals;
      tables.push_back({table, design, estimator, intervals, {}});
    }
    tables.back().figures.push_back(
        {std::stoll(n), parameter, statistic, leading_number(text).value});
  }
  return tables;
}

}  // namespace

const std::vector<PaperTable>& paper_tables() {
  static const std::vector<PaperTable> tables = read_paper_tables();
  return tables;
}

const PaperTable& paper_table(const std::string& name, const std::string& place) {
  std::vector<std::string> names;
  for (const PaperTable& table : paper_tables()) {
    if (table.name == reports::upper_case(name)) return table;
    names.push_back(table.name);
  }
  throw InputError(place, unknown_name("table", name, names));
}

const PaperTable* find_paper_table(const std::string& design, const std::string& estimator,
                                   bool intervals) {
  for (const PaperTable& table : paper_tables()) {
    if (table.design == design && table.estimator == estimator && table.intervals == intervals) {
      return &table;
    }
  }
  return nullptr;
}

}  // namespace bundlesim
