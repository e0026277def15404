#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "applied/intake/cases.hpp"
#include "applied/intake/codes.hpp"

namespace bundlesim::intake {

/// A column as the cases see it. In a long file, one column gives each good a variable.
struct Variable {
  const DataColumn* column = nullptr;
  std::string name{};
  /// For each case, the row that has its value, or kNoRow if it is missing.
  std::vector<RowNumber> rows{};
};

/// The cases that go into the sample, in its order.
struct Kept {
  std::vector<std::size_t> cases{};
  /// As Sample::first_row.
  std::vector<int> first{0};

  int people() const { return static_cast<int>(first.size()) - 1; }
};

/// A table, read by case. It remembers what was asked of it, which is what a case must not lack.
class Source {
 public:
  /// The owner of what belongs to the person, and not to a good.
  static constexpr GoodSet kPerson = ~GoodSet{0};
  /// In the file's order.
  using Variables = std::map<std::pair<const DataColumn*, GoodSet>, Variable>;

  /// The arguments must outlive it. Notes and warnings go to the summary.
  Source(const DataTable& file, const Mapping& parts, DataSummary& findings);

  const DataTable& table;
  const Mapping& mapping;
  DataSummary& summary;
  const Cases cases;

  /// Found once for each column. A caller may mend them before it asks for a variable.
  Gaps& gaps(const DataColumn& column, Holds holds = Holds::kValues);
  /// The value in the owner's row of a long file. If the owner has no rows, the value on which the
  /// case's rows agree; throws InputError where they do not.
  const Variable& variable(const DataColumn& column, GoodSet owner = kPerson,
                           Holds holds = Holds::kValues);
  const Variables& variables() const { return variables_; }
  /// For each row of the table, NaN where it is missing. Throws InputError on text.
  const std::vector<double>& numbers(const DataColumn& column);
  /// For each kept case.
  std::vector<double> numbers(const Variable& variable, const Kept& kept);
  /// Whether one of these names is the column's.
  bool lists(const std::vector<std::string>& names, const DataColumn& column) const;
  /// One for each column in which a code was taken as missing.
  std::vector<std::string> code_notes() const;

 private:
  RowNumber agreed_row(const DataColumn& column, const Gaps& found, std::size_t which) const;

  std::map<const DataColumn*, Gaps> gaps_;
  std::map<const DataColumn*, std::vector<double>> numbers_;
  Variables variables_;
};

}  // namespace bundlesim::intake
