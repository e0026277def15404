#include <fmt/format.h>
#include <rapidcheck.h>

#include <cmath>

#include "model/error.hpp"
#include "readers/csv.hpp"
#include "readers/numbers.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

std::vector<double> numbers_in(const std::string& text, const char* column) {
  const DataTable table = parse_csv(text, "a.csv");
  return read_numbers(table, table.at(column));
}

std::string in_quotes(const std::string& cell) {
  std::string text = "\"";
  for (const char c : cell) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

TEST_CASE("numbers read as people write them") {
  constexpr auto kPoint = DecimalMark::kPoint;
  constexpr auto kComma = DecimalMark::kComma;
  CHECK(parse_number("1,234.5", kPoint) == 1234.5);
  CHECK(parse_number("1.234.567,5", kComma) == 1234567.5);
  CHECK(parse_number("1\u00A0234,5", kComma) == 1234.5);
  CHECK(parse_number("1'234.5", kPoint) == 1234.5);
  CHECK(parse_number("\u22122,5E-01", kComma) == -0.25);
  CHECK(parse_number("-.5", kPoint) == -0.5);
  CHECK(parse_number("+7.", kPoint) == 7);
  for (const char* text : {"", "-", ".", "e5", "1,23", "0,123", "1,2345", "1.2.3", "0x10", "inf",
                           "nan", "1e999", "12%", "--1", "1 2"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_number(text, kPoint));
  }
}

TEST_CASE("every finite number reads back to the bit, with either mark") {
  CHECK(rc::check([](double value, bool comma) {
    RC_PRE(std::isfinite(value));
    std::string text = fmt::format("{}", value);
    if (comma) std::ranges::replace(text, '.', ',');
    RC_ASSERT(*parse_number(text, comma ? DecimalMark::kComma : DecimalMark::kPoint) == value);
  }));
}

TEST_CASE("quoted cells may hold delimiters, quotes and line breaks") {
  const auto inside =
      rc::gen::container<std::string>(rc::gen::elementOf(std::string("a1,;\t\"\n |")));
  CHECK(rc::check([&] {
    const char delimiter = *rc::gen::element(',', ';', '\t', '|');
    const char* end = *rc::gen::element<const char*>("\n", "\r\n", "\r");
    const auto cells = *rc::gen::nonEmpty(rc::gen::container<std::vector<std::string>>(inside));
    std::string text = fmt::format("n{0}text{0}x{1}", delimiter, end);
    for (const std::string& cell : cells) {
      text += fmt::format("1{0}{2}{0}2{1}", delimiter, end, in_quotes("<" + cell + ">"));
    }
    const DataTable table = parse_csv(text, "a.csv");
    RC_ASSERT(table.rows() == cells.size());
    for (std::size_t row = 0; row < cells.size(); ++row) {
      RC_ASSERT(std::string(table.at("text")[row]) == "<" + cells[row] + ">");
    }
  }));
}

TEST_CASE("a number that reads both ways follows the rest of the file") {
  CHECK(numbers_in("a;b\n1,234;0,5\n", "a") == std::vector{1.234});
  CHECK(numbers_in("a;b\n1,234;0.5\n", "a") == std::vector{1234.0});
  CHECK(numbers_in("a;b\n1.234;0,5\n", "a") == std::vector{1234.0});
  CHECK(numbers_in("a,b\n\"1,234\",5\n", "a") == std::vector{1234.0});
  CHECK_THROWS_WITH(numbers_in("a;b\n1,234;5\n", "a"),
                    ContainsSubstring("a.csv, line 2, column a: '1,234' may have"));
  CHECK_THROWS_WITH(numbers_in("a;b\n1,5;5\n2.5;5\n", "a"),
                    ContainsSubstring("'2.5' on line 3 has a decimal point"));
}

TEST_CASE("a damaged table is refused with its line") {
  CHECK_THROWS_WITH(parse_csv("a,b,c\n1,2,3\n\n4,5\n", "a.csv"),
                    ContainsSubstring("line 4: the header has 3 cells, but this row only 2"));
  CHECK_THROWS_WITH(parse_csv("a,b,c\n1,2,3\n4,5,6,7\n", "a.csv"),
                    ContainsSubstring("line 3: the header has 3 cells, but this row 4"));
  CHECK_THROWS_WITH(parse_csv("a,b,c\n1,2,3\n4,5,\"6\n7,8,9\n", "a.csv"),
                    ContainsSubstring("line 3: a quote opens"));
  CHECK_THROWS_WITH(parse_csv("1,2,3\n4,5,6\n", "a.csv"), ContainsSubstring("found no header"));
  CHECK_THROWS_WITH(parse_csv("\n \n", "a.csv"), ContainsSubstring("the file is empty"));
  CHECK_THROWS_WITH(numbers_in("a,b,A,a\n1,2,3,4\n", "a"), ContainsSubstring("columns 1 and 4"));
}

TEST_CASE("a table beyond the limits is refused") {
  std::string header = "a";
  for (std::size_t i = 1; i < kMaxDataColumns; ++i) header += ",a";
  CHECK(parse_csv(header, "a.csv").columns.size() == kMaxDataColumns);
  CHECK_THROWS_WITH(parse_csv(header + ",a", "a.csv"), ContainsSubstring("limit of 10000"));
  CHECK_THROWS_AS(check_table_size("a.csv", kMaxDataRows + 1, 2), InputError);
}

}  // namespace
}  // namespace bundlesim
