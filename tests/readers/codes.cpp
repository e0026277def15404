#include <cmath>
#include <functional>
#include <numbers>

#include "model/random.hpp"
#include "readers/labels.hpp"
#include "readers/suspects.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

using Draw = std::function<double(Stream&)>;

double normal_draw(Stream& stream) {
  const double radius = std::sqrt(-2 * std::log(stream.uniform()));
  return radius * std::cos(2 * std::numbers::pi * stream.uniform());
}

double income_draw(Stream& stream) { return std::round(std::exp(10 + 0.8 * normal_draw(stream))); }
double scale_draw(Stream& stream) { return static_cast<double>(stream.below(11)); }

std::vector<Frequency> drawn_column(const Draw& draw, int replication, double code = 0,
                                    int codes = 0) {
  Stream stream(1, "column", 300, replication);
  std::vector<double> values(300);
  for (double& value : values) value = draw(stream);
  values.insert(values.end(), codes, code);
  return frequencies(values);
}

TEST_CASE("clean columns of many shapes seldom hold a suspect") {
  const std::vector<std::pair<const char*, Draw>> shapes = {
      {"normal", normal_draw},
      {"income", income_draw},
      {"0 to 10", scale_draw},
      {"-5 to 5", [](Stream& s) { return scale_draw(s) - 5; }},
      {"Pareto 2", [](Stream& s) { return 1 / std::sqrt(s.uniform()); }},
      {"count", [](Stream& s) { return std::floor(-2 * std::log(s.uniform())); }},
      {"age", [](Stream& s) { return std::max(18.0, std::round(45 + 15 * normal_draw(s))); }},
      {"mostly 0", [](Stream& s) { return s.uniform() < 0.8 ? 0 : income_draw(s); }}};
  for (const auto& shape : shapes) {
    int alarms = 0;
    for (int replication = 0; replication < 200; ++replication) {
      const std::vector<Frequency> values = drawn_column(shape.second, replication);
      alarms += likely_codes(values).empty() && wild_values(values).empty() ? 0 : 1;
    }
    CAPTURE(shape.first);
    CHECK(alarms <= 4);
  }
}

TEST_CASE("codes and outliers are found by their value") {
  for (const double code : {-1.0, -9.0, -999.0, 9999.0, 999999.0, 9999998.0}) {
    CHECK(likely_codes(drawn_column(income_draw, 0, code, 12)) == std::vector{code});
  }
  for (const double code : {-9.0, -1.0, 77.0, 98.0, 99.0}) {
    CHECK(likely_codes(drawn_column(scale_draw, 0, code, 8)) == std::vector{code});
  }
  CHECK(likely_codes(frequencies({1, 1, 2, 2, 2, 3, 4, 5, 8, 8, 8, 8, 9, 9, 9})) ==
        std::vector{8.0, 9.0});
  CHECK(wild_values(drawn_column(normal_draw, 0, -60, 1)) == std::vector{-60.0});
  CHECK(wild_values(drawn_column(income_draw, 0, 1e8, 60)) == std::vector{1e8});
}

TEST_CASE("labels are read by their words") {
  for (const char* label : {"Refused", "-8. Don't know", "DK/NA", "NIU (not in universe)",
                            "Missing: no answer", "[-1] keine Angabe", "No answer"}) {
    CAPTURE(label);
    CHECK(says_missing(label));
    CHECK_FALSE(says_yes_or_no(label).has_value());
  }
  for (const char* label : {"Refuse collector", "Missing teeth", "Skipper", "DK", "90 or more"}) {
    CAPTURE(label);
    CHECK_FALSE(says_missing(label));
  }
  CHECK(says_yes_or_no("1. Yes, twice") == true);
  CHECK(says_yes_or_no("Not selected") == false);
  CHECK_FALSE(says_yes_or_no("Norway").has_value());
}

}  // namespace
}  // namespace bundlesim
