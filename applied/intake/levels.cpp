#include "applied/intake/levels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <tuple>

#include "model/error.hpp"
#include "model/text.hpp"

namespace bundlesim::intake {
namespace {

/// Also one with a unit, such as $5 or 12%, or a spreadsheet's error. Such a cell is a fault in a
/// column of numbers, and no category.
bool is_meant_as_number(std::string_view cell, DecimalMark mark) {
  if (cell.starts_with('#') || same_word(cell, "inf") || same_word(cell, "-inf")) return true;
  std::string bare(cell);
  for (const std::string_view unit : {"$", "%", "\u20AC", "\u00A3", "\u00A5", "(", ")"}) {
    if (const std::size_t at = bare.find(unit); at != std::string::npos)
      bare.erase(at, unit.size());
  }
  return parse_number(trimmed(bare), mark).has_value();
}

/// A label, or else the cell. 1 and 1.0 are one level.
std::string_view level_name(const DataColumn& column, RowNumber row) {
  if (!column.label(row).empty()) return column.label(row);
  const std::string_view cell = column[row];
  const std::size_t last = cell.find_last_not_of('0');
  const bool zeros = last != std::string_view::npos && last > 0 && cell[last] == '.';
  return zeros && parse_number(cell, DecimalMark::kPoint) ? cell.substr(0, last) : cell;
}

/// The level that the mapping names for one of the columns, by its name or its code, or "".
std::string_view given_base(Source& source, const std::vector<const Variable*>& variables,
                            const std::vector<std::string>& names) {
  for (const auto& [owner, base] : source.mapping.bases) {
    const DataColumn* named = &source.table.at(owner);
    if (std::ranges::count(variables, named, &Variable::column) == 0) continue;
    for (const bool exact : {true, false}) {
      for (const Variable* variable : variables) {
        for (RowNumber row = 0; row < source.table.rows(); ++row) {
          const std::string_view name = level_name(*variable->column, row);
          if (exact ? name == base : same_word(name, base) || (*variable->column)[row] == base) {
            return name;
          }
        }
      }
    }
    throw InputError("the base of " + owner, unknown_name("level", base, names));
  }
  return "";
}

void warn_of_twin_levels(Source& source, const std::string& owner,
                         const std::vector<std::string>& names) {
  for (std::size_t a = 0; a < names.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (!same_word(names[a], names[b])) continue;
      source.summary.warnings.push_back(
          fmt::format("{} has the levels {} and {}, which differ only in case and count as two.",
                      owner, quoted_cell(names[b]), quoted_cell(names[a])));
    }
  }
}

}  // namespace

Kind kind_of(Source& source, const DataColumn& column) {
  const Mapping& mapping = source.mapping;
  const auto is_its = [&](const auto& base) { return source.table.find(base.first) == &column; };
  const bool declared =
      source.lists(mapping.categorical, column) || std::ranges::any_of(mapping.bases, is_its);
  if (source.lists(mapping.numeric, column) || source.lists(mapping.continuous, column)) {
    if (declared) throw InputError(column.name + " cannot be both categories and numbers");
    return Kind::kNumbers;
  }
  if (declared) return Kind::kDeclared;

  // Far more values than indicators could take need no closer look.
  constexpr std::size_t kEnough = 1000;
  const Gaps& gaps = source.gaps(column);
  std::map<std::string_view, RowNumber> distinct;
  for (RowNumber row = 0; row < source.table.rows() && distinct.size() < kEnough; ++row) {
    if (!gaps.missing[row]) distinct.try_emplace(column[row], row);
  }
  std::size_t words = 0;
  std::size_t yes_or_no = 0;
  std::size_t labelled = 0;
  bool zero_or_one = true;
  for (const auto& [cell, row] : distinct) {
    words += is_meant_as_number(cell, gaps.mark) ? 0 : 1;
    yes_or_no += parse_yes_no(cell) ? 1 : 0;
    labelled += column.label(row).empty() || column.label(row) == cell ? 0 : 1;
    zero_or_one = zero_or_one && (cell == "0" || cell == "1");
  }
  if (distinct.size() < 2) return Kind::kNumbers;
  if (2 * words > distinct.size() && words > yes_or_no) return Kind::kText;
  if (2 * labelled <= distinct.size() || zero_or_one) return Kind::kNumbers;
  return distinct.size() <= kMaxMappedColumns + 1 ? Kind::kLabelled : Kind::kTooManyLabels;
}

Levels find_levels(Source& source, const std::vector<const Variable*>& variables,
                   const Kept& kept) {
  constexpr double kNoCode = std::numeric_limits<double>::infinity();
  const std::string& owner = variables[0]->column->name;
  std::map<std::string_view, double> codes;
  for (const Variable* variable : variables) {
    const DataColumn& column = *variable->column;
    const DecimalMark mark = source.gaps(column).mark;
    for (const std::size_t i : kept.cases) {
      const RowNumber row = variable->rows[i];
      double& code = codes.try_emplace(level_name(column, row), kNoCode).first->second;
      code = std::min(code, parse_number(column[row], mark).value_or(kNoCode));
      if (codes.size() <= kMaxMappedColumns + 1) continue;
      const RowNumber first = variable->rows[kept.cases[0]];
      throw InputError(source.table.place(first, column),
                       fmt::format("{} is read as a category, and the column has more of them than "
                                   "the limit of {}; write it as numbers, or join some categories",
                                   quoted_cell(column[first]), kMaxMappedColumns + 1));
    }
  }
  Levels levels;
  for (const auto& entry : codes) levels.names.emplace_back(entry.first);
  if (levels.names.size() < 2) {
    throw InputError(source.table.source, fmt::format("{} is {} in every row; leave it out", owner,
                                                      quoted_cell(levels.names[0])));
  }
  const std::string_view base = given_base(source, variables, levels.names);
  const auto order = [&](const std::string& name) {
    return std::tuple(name != base, codes.at(name), lower_case(name), name);
  };
  std::ranges::sort(levels.names,
                    [&](const auto& a, const auto& b) { return order(a) < order(b); });
  for (const Variable* variable : variables) {
    std::vector<int>& own = levels.of.emplace_back();
    own.reserve(kept.cases.size());
    for (const std::size_t i : kept.cases) {
      const std::string_view name = level_name(*variable->column, variable->rows[i]);
      own.push_back(static_cast<int>(std::ranges::find(levels.names, name) - levels.names.begin()));
    }
  }
  // A column may stand in several terms.
  const std::string note = fmt::format("{} is categorical, and its base level is {}.", owner,
                                       quoted_cell(levels.names[0]));
  if (std::ranges::count(source.summary.notes, note) == 0) {
    source.summary.notes.push_back(note);
    warn_of_twin_levels(source, owner, levels.names);
  }
  return levels;
}

}  // namespace bundlesim::intake
