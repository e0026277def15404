#include "applied/intake/purchases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/error.hpp"
#include "readers/labels.hpp"
#include "readers/suspects.hpp"

namespace bundlesim::intake {
namespace {

/// Whether the labels have both a yes and a no, so that the column holds no quantities.
bool labels_yes_and_no(const DataColumn& column) {
  std::set<bool> answers;
  for (const auto& [value, label] : column.labels) {
    if (const auto yes = says_yes_or_no(label); yes && !is_missing(value)) answers.insert(*yes);
  }
  return answers.size() == 2;
}

/// Whether a few positive whole numbers could be the answers of a questionnaire. Counts of
/// purchases have more values, or grow rarer as they rise.
bool may_be_answers(std::vector<Frequency> values) {
  std::erase_if(values, [](const Frequency& t) { return t.value == 0; });
  const auto whole = [](const Frequency& t) { return t.value == std::round(t.value); };
  if (values.size() < 2 || values.size() > 5 || !std::ranges::all_of(values, whole)) return false;
  if (values.front().value != 1) return false;
  const auto rises = [](const Frequency& a, const Frequency& b) {
    return b.count > 1.5 * a.count + 4;
  };
  return values.size() == 2 || std::ranges::adjacent_find(values, rises) != values.end();
}

}  // namespace

Purchases::Purchases(Source& source, const DataColumn& column)
    : column_(&column), amounts_(source.table.rows()) {
  Gaps& gaps = source.gaps(column);
  const CodeList chosen_codes(source.mapping.chosen, source.table, column, gaps.mark);
  declared_ = !chosen_codes.empty();
  const bool answers = labels_yes_and_no(column);
  std::map<std::string_view, std::optional<bool>> meanings;
  ValueCounts unexplained;
  for (std::size_t row = 0; row < amounts_.size(); ++row) {
    if (gaps.missing[row]) continue;
    if (declared_) {
      amounts_[row] = chosen_codes.has(row) ? 1 : 0;
      continue;
    }
    const auto number = parse_number(column[row], gaps.mark);
    const std::string_view words = !column.label(row).empty() ? column.label(row)
                                   : number                   ? ""
                                                              : column[row];
    const auto [meaning, is_new] = meanings.try_emplace(words);
    if (is_new) meaning->second = says_yes_or_no(words);
    if (const std::optional<bool> yes = meaning->second) {
      amounts_[row] = *yes ? 1 : 0;
    } else if (gaps.valid[row] && is_missing(column[row])) {
      amounts_[row] = 0;  // As a box that was not ticked.
    } else if (answers && !gaps.valid[row]) {
      gaps.missing[row] = true;
      unexplained.add(column, row);
    } else if (number && *number >= 0) {
      amounts_[row] = *number;
    } else {
      const std::string value = fmt::format("{}={:.60}", column.name, column[row]);
      throw InputError(source.table.place(row, column),
                       fmt::format("{} is no choice; use 0/1, yes/no or a quantity. If it means "
                                   "missing, use {}; if it means chosen, {}",
                                   quoted_cell(column[row]), flag_text("--missing", value),
                                   flag_text("--chosen", value)));
    }
  }
  if (unexplained.size() == 0) return;
  source.summary.warnings.push_back(
      fmt::format("The labels of {} say yes or no, so its other values count as missing: {}. "
                  "Confirm that with --missing, or name all that mean chosen with --chosen.",
                  column.name, unexplained.text()));
}

void Purchases::review(Source& source, const std::vector<RowNumber>& rows) const {
  const DataColumn& cells = *column_;
  const Gaps& gaps = source.gaps(cells);
  const bool plain = !declared_ && std::ranges::all_of(rows, [&](RowNumber row) {
    return cells.label(row).empty() &&
           (parse_number(cells[row], gaps.mark) || parse_yes_no(cells[row]));
  });
  if (!declared_) review_quantities(source, rows);
  if (plain) return;
  ValueCounts yes;
  ValueCounts no;
  ValueCounts doubtful_no;
  for (const RowNumber row : rows) {
    (chosen(row) ? yes : no).add(cells, row);
    if (!chosen(row) && !gaps.valid[row]) doubtful_no.add(cells, row);
  }
  source.summary.notes.push_back(
      fmt::format("Chosen in {}: {}. Not chosen: {}.", cells.name, yes.text(), no.text()));
  // Beside "No", a label such as "Not eligible" may mean that nobody asked.
  if (doubtful_no.size() > 1) {
    source.summary.warnings.push_back(
        fmt::format("Several values of {} count as not chosen: {}. Declare a code for no answer "
                    "with --missing, or confirm the values with --valid.",
                    cells.name, no.text()));
  }
}

void Purchases::review_quantities(Source& source, const std::vector<RowNumber>& rows) const {
  const DataColumn& cells = *column_;
  const Gaps& gaps = source.gaps(cells);
  std::vector<double> amounts;
  for (const RowNumber row : rows) {
    if (!gaps.valid[row]) amounts.push_back(amounts_[row]);
  }
  const std::vector<Frequency> values = frequencies(std::move(amounts));
  const std::vector<double> codes = likely_codes(values);
  if (codes.empty() && !may_be_answers(values)) return;

  // Of many quantities, only the suspects are worth listing.
  const bool few = values.size() <= 8;
  ValueCounts listed;
  for (const RowNumber row : rows) {
    if (few || std::ranges::count(codes, amounts_[row]) > 0) listed.add(cells, row);
  }
  const bool yes_is_two = codes.empty() && values.back().value == 2;
  const auto flag = [&](const char* name, const std::string& argument) {
    return flag_text(name, cells.name + "=" + argument);
  };
  const std::vector<double> example =
      !codes.empty() ? codes : std::vector{yes_is_two ? 0 : values.back().value};
  source.summary.warnings.push_back(fmt::format(
      "Every positive value of {} counts as chosen, and it has {}. Declare a code for no answer as "
      "in {}, and the value that means chosen as in {}. If they are quantities, {} confirms it.",
      cells.name, listed.text(), flag("--missing", listed_numbers(example)),
      flag("--chosen", yes_is_two ? "2" : "1"), flag("--valid", "0..")));
}

}  // namespace bundlesim::intake
