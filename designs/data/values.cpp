#include "designs/data/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "model/fit.hpp"
#include "readers/labels.hpp"
#include "readers/numbers.hpp"
#include "readers/suspects.hpp"

namespace bundlesim {
namespace {

/// The numbers that "missing" or "valid" lists for every column, or for this one by name.
std::set<double> listed_codes(const JsonNode* node, const DataTable& table,
                              const DataColumn& column) {
  std::set<double> codes;
  const auto add = [&](const JsonNode& list) {
    for (const JsonNode& code : list.one_or_more()) codes.insert(code.number());
  };
  if (node != nullptr && !node->is_object()) add(*node);
  if (node == nullptr || !node->is_object()) return codes;
  for (const auto& member : node->members()) {
    const DataColumn* named = read_at(member.second, [&] { return &table.at(member.first); });
    if (named == &column) add(member.second);
  }
  return codes;
}

DecimalMark stated_mark(const JsonNode& node) {
  const std::string word = node.text();
  if (word == "point") return DecimalMark::kPoint;
  if (word == "comma") return DecimalMark::kComma;
  node.fail(unknown_name("decimal mark", word, {"point", "comma"}));
}

}  // namespace

std::vector<double> column_values(const JsonNode& name, const Section& data,
                                  const DataTable& table) {
  const std::string text = name.text();
  const DataColumn& column = *read_at(name, [&] { return &table.at(text); });
  const JsonNode* decimal = data.find("decimal");
  const auto given = decimal != nullptr ? std::optional(stated_mark(*decimal)) : std::nullopt;
  const DecimalMark mark = read_at(name, [&] { return decimal_mark_of(table, column, given); });
  const std::set<double> codes = listed_codes(data.find("missing"), table, column);
  const std::set<double> valid = listed_codes(data.find("valid"), table, column);
  std::map<std::string_view, bool> no_answer = {{"", false}};
  std::vector<bool> missing(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<double> number = parse_number(column[row], mark);
    if (number && valid.contains(*number)) continue;
    const std::string_view words = number ? column.label(row) : column[row];
    if (!no_answer.contains(words)) no_answer[words] = says_missing(words);
    missing[row] = column.missing(row) || no_answer[words] || (number && codes.contains(*number));
  }
  if (std::find(missing.begin(), missing.end(), false) == missing.end()) {
    name.fail(fmt::format("{}: every value of the column {} is missing", table.source, text));
  }
  return read_at(name, [&] { return read_numbers(table, column, mark, missing); });
}

std::string suspect_values(const std::string& column, std::vector<double> values,
                           const Section& data, const DataTable& table) {
  const std::set<double> valid = listed_codes(data.find("valid"), table, table.at(column));
  std::erase_if(values, [&](double value) { return valid.contains(value); });
  const std::vector<Frequency> seen = frequencies(std::move(values));
  const std::vector<double> codes = likely_codes(seen);
  const std::vector<double> suspects = codes.empty() ? wild_values(seen) : codes;
  if (suspects.empty()) return "";
  return fmt::format(
      R"(the data's column {0} has {1}: {2}; in "data", drop such rows with "missing": )"
      R"({{"{0}": [{2}]}}, or confirm them with "valid")",
      column, codes.empty() ? "values far from all others" : "what may be a code for no answer",
      listed_numbers(suspects));
}

}  // namespace bundlesim
