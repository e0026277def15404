#include "applied/intake/levels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <set>
#include <tuple>

#include "model/error.hpp"
#include "model/text.hpp"

namespace bundlesim::intake {
namespace {

constexpr std::size_t kMostLevels = kMaxMappedColumns + 1;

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

/// 1 and 1.0 are one code.
std::string_view level_code(std::string_view cell) {
  const std::size_t last = cell.find_last_not_of('0');
  const bool zeros = last != std::string_view::npos && last > 0 && cell[last] == '.';
  return zeros && parse_number(cell, DecimalMark::kPoint) ? cell.substr(0, last) : cell;
}

/// The name of each code of one variable.
using LevelNames = std::map<std::string_view, std::string>;

[[noreturn]] void refuse_many_levels(const Source& source, const Variable& variable,
                                     const Kept& kept) {
  const RowNumber first = variable.rows[kept.cases[0]];
  throw InputError(source.table.place(first, *variable.column),
                   fmt::format("{} is read as a category, and the column has more of them than "
                               "the limit of {}; write it as numbers, or join some categories",
                               quoted_cell((*variable.column)[first]), kMostLevels));
}

/// A level is a code, and its label only names it. So two codes with one label are two levels, as
/// "Other (2)" and "Other (4)". Between columns the name decides, since each may have its own
/// codes; a column that has no labels borrows another's.
std::vector<LevelNames> name_levels(const Source& source,
                                    const std::vector<const Variable*>& variables,
                                    const Kept& kept) {
  std::vector<LevelNames> names(variables.size());
  std::set<std::string_view> codes;
  const DataColumn* labelled = variables[0]->column;
  for (std::size_t v = 0; v < variables.size(); ++v) {
    const DataColumn& column = *variables[v]->column;
    if (!column.labels.empty()) labelled = &column;
    for (const std::size_t i : kept.cases) {
      const auto [entry, is_new] = names[v].try_emplace(level_code(column[variables[v]->rows[i]]));
      if (is_new) codes.insert(entry->first);
      if (names[v].size() > kMostLevels) refuse_many_levels(source, *variables[v], kept);
    }
  }
  for (std::size_t v = 0; v < variables.size(); ++v) {
    const auto& own = variables[v]->column->labels;
    const auto& labels = own.empty() ? labelled->labels : own;
    const auto label_of = [&](std::string_view code) {
      const auto found = labels.find(code);
      return found == labels.end() || found->second.empty() ? code : found->second;
    };
    for (auto& [code, name] : names[v]) {
      name = label_of(code);
      if (name != code && std::ranges::count(codes, name, label_of) > 1) {
        name += fmt::format(" ({})", code);
      }
    }
  }
  return names;
}

/// The level that the mapping names for one of the columns, by its name or its code, or "".
std::string given_base(const Source& source, const std::vector<const Variable*>& variables,
                       const std::vector<LevelNames>& names, const std::vector<std::string>& all) {
  for (const auto& [owner, base] : source.mapping.bases) {
    const DataColumn& column = source.table.at(owner);
    const auto own = std::ranges::find(variables, &column, &Variable::column);
    if (own == variables.end()) continue;
    if (std::ranges::count(all, base) > 0) return base;
    for (const std::string& name : all) {
      if (same_word(name, base)) return name;
    }
    const LevelNames& by_code = names[own - variables.begin()];
    if (by_code.contains(level_code(base))) return by_code.at(level_code(base));
    // A level whose rows were all dropped leaves the choice to the usual order.
    for (std::size_t row = 0; row < column.size(); ++row) {
      const bool named = same_word(column[row], base) || same_word(column.label(row), base);
      if (named && !by_code.contains(level_code(column[row]))) return "";
    }
    throw InputError("the base of " + owner, unknown_name("level", base, all));
  }
  return "";
}

/// What orders each level: its place in the order that the file gives, or else its code.
std::map<std::string, double> rank_levels(Source& source,
                                          const std::vector<const Variable*>& variables,
                                          const std::vector<LevelNames>& names) {
  constexpr double kNoRank = std::numeric_limits<double>::infinity();
  std::vector<std::string_view> listed;
  for (const Variable* variable : variables) {
    for (const std::string& level : variable->column->levels) listed.push_back(level_code(level));
  }
  std::map<std::string, double> ranks;
  for (std::size_t v = 0; v < variables.size(); ++v) {
    const DecimalMark mark = source.gaps(*variables[v]->column).mark;
    for (const auto& [code, name] : names[v]) {
      const auto place = static_cast<double>(std::ranges::find(listed, code) - listed.begin());
      double& rank = ranks.try_emplace(name, kNoRank).first->second;
      rank = std::min(rank, listed.empty() ? parse_number(code, mark).value_or(kNoRank) : place);
    }
  }
  return ranks;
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
  if (declared || column.type == DataColumn::Type::kCategories) return Kind::kDeclared;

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
  return distinct.size() <= kMostLevels ? Kind::kLabelled : Kind::kTooManyLabels;
}

Levels find_levels(Source& source, const std::vector<const Variable*>& variables,
                   const Kept& kept) {
  const std::string& owner = variables[0]->column->name;
  const std::vector<LevelNames> names = name_levels(source, variables, kept);
  const std::map<std::string, double> ranks = rank_levels(source, variables, names);
  if (ranks.size() > kMostLevels) refuse_many_levels(source, *variables.back(), kept);
  Levels levels;
  for (const auto& entry : ranks) levels.names.push_back(entry.first);
  if (levels.names.size() < 2) {
    throw InputError(source.table.source, fmt::format("{} is {} in every row; leave it out", owner,
                                                      quoted_cell(levels.names[0])));
  }
  const std::string base = given_base(source, variables, names, levels.names);
  const auto order = [&](const std::string& name) {
    return std::tuple(name != base, ranks.at(name), lower_case(name), name);
  };
  std::ranges::sort(levels.names,
                    [&](const auto& a, const auto& b) { return order(a) < order(b); });
  for (std::size_t v = 0; v < variables.size(); ++v) {
    std::map<std::string_view, int> positions;
    for (const auto& [code, name] : names[v]) {
      positions[code] =
          static_cast<int>(std::ranges::find(levels.names, name) - levels.names.begin());
    }
    const Variable& variable = *variables[v];
    std::vector<int>& own = levels.of.emplace_back();
    own.reserve(kept.cases.size());
    for (const std::size_t i : kept.cases) {
      own.push_back(positions[level_code((*variable.column)[variable.rows[i]])]);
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
