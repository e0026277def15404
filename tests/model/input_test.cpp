#include <rapidcheck.h>

#include "model/error.hpp"
#include "model/json.hpp"
#include "model/options.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {

TEST_CASE("A slip of one letter or of case finds its word") {
  const std::vector<std::string> words{"bootstrap", "interval", "level"};
  CHECK(nearest("bootsrtap", words) == "bootstrap");
  CHECK(nearest("LEVEL", words) == "level");
  CHECK(nearest("bandwidth", words).empty());
  CHECK(unknown_name("key", "x", words) ==
        "unknown key 'x'; choose from bootstrap, interval, level");
}

TEST_CASE("Text is the same in every encoding") {
  using namespace std::string_literals;
  const std::string expected = "a\xC3\xA9\xE2\x82\xAC";
  CHECK(decode_text("\xEF\xBB\xBF" + expected, "f") == expected);
  CHECK(decode_text("a\xE9\x80", "f") == expected);
  CHECK(decode_text("\xFF\xFE\x61\0\xE9\0\xAC\x20"s, "f") == expected);
  CHECK(decode_text("\xFE\xFF\0\x61\0\xE9\x20\xAC"s, "f") == expected);
}

TEST_CASE("A whole number is read exactly, or refused") {
  const auto read = [](const char* text) {
    return JsonNode::parse(text, "f").integer(-5, INT64_MAX);
  };
  CHECK(read("9223372036854775807") == INT64_MAX);
  CHECK(read("9007199254740993") == 9'007'199'254'740'993);
  CHECK(read("1e3") == 1000);
  CHECK(read("-5") == -5);
  for (const char* text : {"9223372036854775808", "18446744073709551615", "1e19", "-6", "0.5"}) {
    CHECK_THROWS_AS(read(text), InputError);
  }
}

TEST_CASE("A fault in JSON is named with its line") {
  CHECK_THROWS_WITH(JsonNode::parse("{\"a\": 1,\n \"a\": 2}", "f.json"),
                    ContainsSubstring("f.json:2:"));
  CHECK_THROWS_WITH(JsonNode::parse("{\n\n\"a\": }", "f.json"), ContainsSubstring("f.json:3:"));
  CHECK_THROWS_AS(JsonNode::parse(std::string(100, '[') + std::string(100, ']'), "f.json"),
                  InputError);
  const JsonNode root = JsonNode::parse("// note\n{\"a\": [1,\n 2.5]}", "f.json");
  CHECK_THROWS_WITH(root.at("a").list()[1].integer(0, 9), ContainsSubstring("f.json:3:2: a[1]"));
}

TEST_CASE("An option reads back the text of any value that it allows, and refuses the rest") {
  const OptionSpec spec = number_option("c", std::string("auto"), -1, 1, "");
  CHECK(rc::check([&](int numerator) {
    const Value value = numerator / 2147483648.0;
    RC_ASSERT(spec.read(to_text(value), "--set") == value);
  }));
  CHECK(spec.read("auto", "--set") == Value(std::string("auto")));
  for (const char* text : {"1.5", "nan", "", "true", "0,5"})
    CHECK_THROWS_AS(spec.read(text, "--set"), InputError);
}

}  // namespace bundlesim
