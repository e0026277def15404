#include "designs/language/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "designs/distributions/distribution.hpp"
#include "model/constants.hpp"
#include "numerics/parse.hpp"

namespace bundlesim {
namespace {

/// A subscript and a suffix are part of the name, so that muparser sees x[2].mean as one variable.
constexpr std::string_view kNameCharacters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789[].";
constexpr std::string_view kPlainCharacters = kNameCharacters.substr(0, kNameCharacters.find('['));
constexpr std::string_view kLetters = kNameCharacters.substr(0, kNameCharacters.find('0'));

// A fixed set, since muparser's own differs between its releases and includes a random function.
constexpr std::pair<const char*, double (*)(double)> kUnaryFunctions[] = {
    {"abs", [](double x) { return std::abs(x); }},
    {"sign", [](double x) { return x == 0 || std::isnan(x) ? x : std::copysign(1.0, x); }},
    {"floor", [](double x) { return std::floor(x); }},
    {"round", [](double x) { return std::round(x); }},
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return std::log(x); }},
    {"sin", [](double x) { return std::sin(x); }},
    {"cos", [](double x) { return std::cos(x); }},
    {"atan", [](double x) { return std::atan(x); }},
    {"sinh", [](double x) { return std::sinh(x); }},
    {"asinh", [](double x) { return std::asinh(x); }},
    {"tanh", [](double x) { return std::tanh(x); }},
    {"pnorm", normal_cdf},
    {"plogis", [](double x) { return 1 / (1 + std::exp(-x)); }}};
constexpr std::pair<const char*, double (*)(double, double)> kBinaryFunctions[] = {
    {"min", [](double a, double b) { return a < b || std::isnan(a) ? a : b; }},
    {"max", [](double a, double b) { return a > b || std::isnan(a) ? a : b; }}};

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  for (const auto& function : kUnaryFunctions) names.emplace_back(function.first);
  for (const auto& function : kBinaryFunctions) names.emplace_back(function.first);
  return names;
}

bool is_function(const std::string& name) { return std::ranges::count(function_names(), name) > 0; }
bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

/// What to write in place of a habit from R, Python or Stata.
std::string advice_on(const std::string& text) {
  constexpr std::pair<const char*, const char*> kHabits[] = {
      {"**", "for a power, write ^"},
      {"ln(", "write log"},
      {"mean(", "for the mean over a person's periods, write x.mean"},
      {"sum(", "for the sum over a person's periods, write x.sum"},
      {"lag(", "for the period before, write x.lag"},
      {"[t", "for another period, write x.lag or x.t1"},
      {"ifelse(", "write condition ? a : b"},
      {" & ", "write &&"},
      {" | ", "write ||"}};
  for (const auto& [habit, advice] : kHabits) {
    if (text.find(habit) != std::string::npos) return advice;
  }
  return "";
}

/// muparser takes 0 < x < 1 as (0 < x) < 1.
bool chains_comparisons(std::string_view text) {
  std::vector<int> comparisons = {0};  // Of the operand being read, in each open bracket.
  for (const char c : text) {
    if (c == '(') comparisons.push_back(0);
    if (c == ')' && comparisons.size() > 1) comparisons.pop_back();
    if (is_one_of(c, "&|?:,")) comparisons.back() = 0;
    if (is_one_of(c, "<>") && ++comparisons.back() > 1) return true;
  }
  return false;
}

/// A parser holds its own stack, and to make one takes as long as to evaluate a thousand rows.
struct BoundParser {
  /// This thread's, until its next call.
  static BoundParser& to(const std::string& text, const std::vector<std::string>& names) {
    thread_local BoundParser own;
    own.arguments.assign(names.size(), 0);
    own.parser.ClearVar();
    for (std::size_t i = 0; i < names.size(); ++i)
      own.parser.DefineVar(names[i], &own.arguments[i]);
    own.parser.SetExpr(text);
    return own;
  }

  BoundParser() {
    parser.ClearFun();
    parser.ClearConst();
    // The optimiser regroups arithmetic, which would tie a sample's last digits to its release.
    parser.EnableOptimizer(false);
    parser.DefineNameChars(kNameCharacters.data());
    parser.DefineConst("pi", std::numbers::pi);
    for (const auto& [name, function] : kUnaryFunctions) parser.DefineFun(name, function);
    for (const auto& [name, function] : kBinaryFunctions) parser.DefineFun(name, function);
  }

  std::vector<double> arguments;
  mu::Parser parser;
};

}  // namespace

void check_formula_name(const std::string& name, const JsonNode& node) {
  if (name.empty() || name.size() > kMaxDesignName || !is_one_of(name[0], kLetters) ||
      name.find_first_not_of(kPlainCharacters) != std::string::npos) {
    node.fail(
        fmt::format("a name has up to {} letters, digits and underscores, and does not "
                    "start with a digit",
                    kMaxDesignName));
  }
  const auto reserved = {"index", "t", "j", "pi", "d1", "d2", "d3", "d4"};
  if (is_function(name) || std::ranges::count(reserved, name) > 0) {
    node.fail(fmt::format("'{}' already has a meaning in formulas; choose another name", name));
  }
}

Formula::Formula(const JsonNode& node) : node_(node) {
  if (!node.is_number() && !node.is_text()) node.fail("expected a number or a formula in quotes");
  text_ = node.is_number() ? fmt::format("{}", node.number()) : node.text();
  if (text_.size() > kMaxFormulaLength) {
    node.fail(fmt::format("the formula is longer than {} characters", kMaxFormulaLength));
  }
  if (const std::string advice = advice_on(text_); !advice.empty()) {
    node.fail(fmt::format("bad formula \"{:.80}\": {}", text_, advice));
  }
  if (chains_comparisons(text_)) node.fail("bad formula: for a < x < b, write a < x && x < b");
  scan();
  try {
    const BoundParser& bound = BoundParser::to(text_, names_);
    bound.parser.Eval();
    if (bound.parser.GetNumResults() != 1) {
      node.fail("bad formula: a comma outside a function; decimals are written with a point");
    }
  } catch (const mu::ParserError& error) {
    node.fail(fmt::format("bad formula \"{:.80}\": {}", text_, error.GetMsg()));
  }
}

/// Collects the names, and refuses what muparser would take in a sense that nobody means.
void Formula::scan() {
  std::ranges::replace_if(
      text_, [](char c) { return is_one_of(c, "\t\r\n"); }, ' ');
  for (std::size_t at = 0, end = 0; at < text_.size(); at = end) {
    const char c = text_[at];
    end = at + 1;
    if (is_one_of(c, kLetters)) {
      end = std::min(text_.find_first_not_of(kNameCharacters, at), text_.size());
      const std::string name = text_.substr(at, end - at);
      const std::size_t next = text_.find_first_not_of(' ', end);
      if (next != std::string::npos && text_[next] == '(') {
        if (!is_function(name)) node_.fail(unknown_name("function", name, function_names()));
        std::swap(text_[end], text_[next]);  // muparser allows no space before the bracket.
      } else if (is_function(name)) {
        node_.fail(fmt::format("bad formula: {0} is a function, as in {0}(x)", name));
      } else if (name != "pi" && std::ranges::count(names_, name) == 0) {
        names_.push_back(name);
      }
    } else if (is_one_of(c, "0123456789.")) {
      end = std::max(end, at + leading_number(std::string_view(text_).substr(at)).length);
    } else if (is_one_of(c, "<>!=") && text_[end] == '=') {
      ++end;
    } else if (c == '=') {
      node_.fail("bad formula: '=' does not belong in a formula; to compare, write '=='");
    } else if (!is_one_of(c, " +-*/^()<>&|?:,")) {
      node_.fail(fmt::format("bad formula \"{:.80}\": character {} is not allowed", text_, end));
    }
  }
}

void Formula::evaluate(std::span<const FormulaInput> inputs, int periods, std::span<double> out,
                       RowSlice rows) const {
  BoundParser& bound = BoundParser::to(text_, names_);
  for (std::size_t first = 0; first < out.size(); first += periods) {
    for (std::size_t row = first + rows.first; row < first + periods; row += rows.step) {
      for (std::size_t i = 0; i < inputs.size(); ++i) {
        bound.arguments[i] = inputs[i].at(row, row == first);
      }
      out[row] = bound.parser.Eval();
    }
  }
}

double constant_value(const JsonNode& node, const Design::Numbers& constants) {
  if (node.is_number()) return node.number();
  const Formula formula(node);
  std::vector<FormulaInput> inputs;
  for (const std::string& name : formula.names()) {
    const auto it = constants.find(name);
    if (it == constants.end()) {
      node.fail("only constants can be used here: " +
                unknown_name("constant", name, names_of(constants)));
    }
    inputs.push_back({&it->second, 0});
  }
  double value = 0;
  formula.evaluate(inputs, 1, {&value, 1});
  if (!std::isfinite(value)) node.fail("the formula does not give a finite number");
  return value;
}

}  // namespace bundlesim
