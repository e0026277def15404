#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "applied/mapping.hpp"

namespace bundlesim::intake {

/// Reads a column whose values stand for sets of goods: a categorical choice, or the column that
/// names the rows of a long file.
class Categories {
 public:
  /// Throws InputError if the mapping's categories make no sense.
  explicit Categories(const Mapping& mapping);

  /// What the mapping's categories say of the row's value or label.
  std::optional<GoodSet> given(const DataColumn& column, std::size_t row) const;
  /// That, or else the goods that the label or the value names.
  std::optional<GoodSet> of(const DataColumn& column, std::size_t row) const;
  /// For a row that stands for no set.
  [[noreturn]] void refuse(const DataTable& table, const DataColumn& column, std::size_t row) const;

 private:
  std::string rule() const;

  std::vector<std::string> goods_;
  std::vector<std::pair<std::string, GoodSet>> given_;
};

}  // namespace bundlesim::intake
