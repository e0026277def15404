#include "model/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "model/error.hpp"
#include "numerics/parse.hpp"

namespace bundlesim {
namespace {

OptionSpec ranged_option(OptionSpec::Kind kind, std::string name, Value fallback, double min,
                         double max, std::string help) {
  std::vector<std::string> words;
  if (const auto* word = std::get_if<std::string>(&fallback)) words.push_back(*word);
  return {std::move(name), kind, std::move(fallback), min, max, words, std::move(help)};
}

std::string broken_rule(const OptionSpec& spec, const Value& value) {
  const auto* word = std::get_if<std::string>(&value);
  if (word == nullptr) {
    return fmt::format("{} must be {}, not {}", spec.name, spec.rule(), to_text(value));
  }
  if (spec.kind == OptionSpec::Kind::kWord) return unknown_name(spec.name, *word, spec.words);
  return fmt::format("{} must be {}, not the text '{}'", spec.name, spec.rule(), *word);
}

}  // namespace

std::string to_text(const Value& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::string OptionSpec::rule() const {
  if (kind == Kind::kFlag) return "true or false";
  if (kind == Kind::kWord) return fmt::format("one of {}", fmt::join(words, ", "));
  return fmt::format("a {}number from {} to {}{}{}", kind == Kind::kInteger ? "whole " : "", min,
                     max, words.empty() ? "" : ", or ", fmt::join(words, ", "));
}

bool OptionSpec::allows(const Value& value) const {
  if (const auto* word = std::get_if<std::string>(&value)) {
    return std::find(words.begin(), words.end(), *word) != words.end();
  }
  if (const auto* number = std::get_if<double>(&value)) {
    const bool whole = *number == std::floor(*number);
    return (kind == Kind::kNumber || (kind == Kind::kInteger && whole)) && *number >= min &&
           *number <= max;
  }
  return kind == Kind::kFlag;
}

Value OptionSpec::read(const JsonNode& node) const {
  if (!node.is_flag() && !node.is_number() && !node.is_text()) {
    node.fail(fmt::format("{} must be {}", name, rule()));
  }
  Value value = node.is_flag()     ? Value(node.flag())
                : node.is_number() ? Value(node.number())
                                   : Value(node.text());
  if (!allows(value)) node.fail(broken_rule(*this, value));
  return value;
}

Value OptionSpec::read(const std::string& text, const std::string& place) const {
  Value value = text;
  if (const auto number = parse_double(text)) value = *number;
  if (text == "true" || text == "false") value = text == "true";
  if (!allows(value)) throw InputError(place, broken_rule(*this, value));
  return value;
}

OptionSpec flag_option(std::string name, bool fallback, std::string help) {
  return {std::move(name), OptionSpec::Kind::kFlag, fallback, 0, 0, {}, std::move(help)};
}

OptionSpec integer_option(std::string name, Value fallback, double min, double max,
                          std::string help) {
  return ranged_option(OptionSpec::Kind::kInteger, std::move(name), std::move(fallback), min, max,
                       std::move(help));
}

OptionSpec number_option(std::string name, Value fallback, double min, double max,
                         std::string help) {
  return ranged_option(OptionSpec::Kind::kNumber, std::move(name), std::move(fallback), min, max,
                       std::move(help));
}

OptionSpec word_option(std::string name, std::vector<std::string> words, std::string help) {
  const Value first = words.front();
  return {std::move(name), OptionSpec::Kind::kWord, first, 0, 0, std::move(words), std::move(help)};
}

Options::Options(const std::vector<OptionSpec>& specs) {
  for (const OptionSpec& spec : specs) values_.emplace(spec.name, spec.fallback);
}

Options& Options::set(const std::string& name, Value value) {
  values_.at(name) = std::move(value);
  return *this;
}

double Options::number_or(const std::string& name, double automatic) const {
  const auto* number = std::get_if<double>(&values_.at(name));
  return number != nullptr ? *number : automatic;
}

}  // namespace bundlesim
