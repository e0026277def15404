#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "readers/table.hpp"

// Who a row is about, and when. `person` and `period` name columns, and `period` may be "". Rows
// that lack either, or that `skip` marks, are left out.
namespace bundlesim {

struct PersonRow {
  std::size_t row = 0;
  /// Whether it is the first of its person, and the first of its person's period.
  bool new_person = false;
  bool new_period = false;
};

/// By person, then by period, then as in the file.
std::vector<PersonRow> rows_in_order(const DataTable& table, const std::string& person,
                                     const std::string& period, const std::vector<bool>& skip = {});

/// Each person's rows in order of period. If `person` is "", each row is one. Throws InputError if
/// a person appears twice in a period, and adds `advice` if no period is named.
std::vector<std::vector<std::size_t>> rows_by_person(
    const DataTable& table, const std::string& person, const std::string& period,
    const std::string& advice = "for a panel, name the period column",
    const std::vector<bool>& skip = {});

}  // namespace bundlesim
