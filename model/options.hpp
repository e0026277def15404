#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "model/json.hpp"

namespace bundlesim {

/// The value of an estimator's option or of a design's constant.
using Value = std::variant<bool, double, std::string>;

/// The shortest text that reads back as the value: true, 1.4, basic.
BUNDLESIM_API std::string to_text(const Value& value);

/// One option of an estimator: its default and the values that it allows.
struct BUNDLESIM_API OptionSpec {
  enum class Kind { kFlag, kInteger, kNumber, kWord };

  std::string name;
  Kind kind = Kind::kNumber;
  Value fallback;
  /// Integers and numbers lie in this closed range.
  double min = 0;
  double max = 0;
  /// The words allowed. An integer or a number may allow some too, such as "auto".
  std::vector<std::string> words;
  std::string help;
  /// Whether the bandwidths are proportional to it, so that a sensitivity check scales it.
  bool bandwidth = false;

  /// Such as "a whole number from 0 to 9999".
  std::string rule() const;
  bool allows(const Value& value) const;
  /// The value of one node of a file. Throws InputError if the rule does not allow it.
  Value read(const JsonNode& node) const;
  /// Likewise from a command line, with `place` naming the flag.
  Value read(const std::string& text, const std::string& place) const;
};

BUNDLESIM_API OptionSpec flag_option(std::string name, bool fallback, std::string help);
/// Here and in `number_option`, a word as the fallback ("auto") is allowed beside the range.
BUNDLESIM_API OptionSpec integer_option(std::string name, Value fallback, double min, double max,
                                        std::string help);
BUNDLESIM_API OptionSpec number_option(std::string name, Value fallback, double min, double max,
                                       std::string help);
/// The same option, marked as the constant of a bandwidth.
inline OptionSpec bandwidth_constant(OptionSpec option) {
  option.bandwidth = true;
  return option;
}
/// The first word is the default.
BUNDLESIM_API OptionSpec word_option(std::string name, std::vector<std::string> words,
                                     std::string help);

/// One point of a tuning grid: a value for every option of an estimator.
class BUNDLESIM_API Options {
 public:
  Options() = default;
  /// The defaults.
  explicit Options(const std::vector<OptionSpec>& specs);

  /// The value must have passed its OptionSpec.
  Options& set(const std::string& name, Value value);

  bool flag(const std::string& name) const { return std::get<bool>(values_.at(name)); }
  double number(const std::string& name) const { return std::get<double>(values_.at(name)); }
  int integer(const std::string& name) const { return static_cast<int>(number(name)); }
  const std::string& word(const std::string& name) const {
    return std::get<std::string>(values_.at(name));
  }
  /// The option's number, or `automatic` where it holds a word such as "auto".
  double number_or(const std::string& name, double automatic) const;

  const std::map<std::string, Value>& values() const { return values_; }
  bool operator==(const Options&) const = default;

 private:
  std::map<std::string, Value> values_;
};

}  // namespace bundlesim
