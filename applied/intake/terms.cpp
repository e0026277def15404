#include "applied/intake/terms.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "designs/language/formula.hpp"
#include "model/error.hpp"

namespace bundlesim::intake {
namespace {

bool in_name(unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '.' || c >= 0x80; }

/// A formula whose columns have names that the language accepts. A file may have any, such as
/// `net income` in backticks, or exp for experience.
struct Translation {
  std::string text{};
  std::map<std::string, const DataColumn*> columns{};

  void add(const DataColumn& column) {
    const auto same = [&](const auto& entry) { return entry.second == &column; };
    const auto known = std::ranges::find_if(columns, same);
    const std::string name =
        known != columns.end() ? known->first : fmt::format("column_{}_", columns.size());
    columns[name] = &column;
    text += " " + name + " ";
  }
  /// A message about the text, with the user's names and without positions, which differ.
  std::string restored(std::string message) const {
    for (const char* position : {" found at position", " at position", " at expression position"}) {
      message.resize(std::min(message.size(), message.find(position)));
    }
    for (const auto& [name, column] : columns) {
      for (const std::string& form : {" " + name + " ", name}) {
        for (std::size_t at = message.find(form); at != std::string::npos;
             at = message.find(form, at + column->name.size())) {
          message.replace(at, form.size(), column->name);
        }
      }
    }
    return message;
  }
};

Translation translate(const DataTable& table, const std::string& text) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("the term " + text, cause);
  };
  Translation result;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    end = std::find_if_not(text.begin() + std::ptrdiff_t(at), text.end(), in_name) - text.begin();
    const std::string word = text.substr(at, end - at);
    if (text[at] == '`') {
      end = text.find('`', at + 1);
      if (end == std::string::npos) refuse("a ` opens and never closes");
      result.add(table.at(text.substr(at + 1, end++ - at - 1)));
    } else if (word.empty()) {
      if (text[at] == '"' || text[at] == '\'' || text[at] == '\\' || text[at] < ' ') {
        refuse(
            "a term has no text in quotes; put a column's name in backticks, as in `net income`");
      }
      result.text += text[end++];
    } else if (trimmed(std::string_view(text).substr(end)).starts_with('(')) {
      if (word == "factor" || word == "as.factor" || word == "C") {
        refuse("name the column itself, and add --categorical COLUMN");
      }
      if (word != "I") result.text += word;  // R's I(age^2) is age^2.
    } else if (std::isdigit(static_cast<unsigned char>(word[0])) != 0 || word[0] == '.' ||
               (word == "pi" && table.find(word) == nullptr)) {
      result.text += word;
    } else {
      result.add(table.at(word));
    }
  }
  return result;
}

/// The parts of a product, as "a" and "log(b)" of a*log(b). None if the text is a sum or a test.
std::vector<std::string_view> factors_of(std::string_view text) {
  std::vector<std::string_view> factors;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : '*';
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (depth != 0) continue;
    if (std::string_view("+-<>=&|?").find(c) != std::string_view::npos) return {};
    if (c != '*' && c != '/') continue;
    const bool divisor = start > 0 && text[start - 1] == '/';
    if (!divisor) factors.push_back(trimmed(text.substr(start, at - start)));
    start = at + 1;
  }
  return factors;
}

/// The inputs at which a term is undefined, as a flag takes them, if one range holds just those.
std::string undefined_range(const std::vector<double>& input, const std::vector<double>& values) {
  std::vector<double> bad;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) bad.push_back(input[i]);
  }
  const double low = std::ranges::min(bad);
  const double high = std::ranges::max(bad);
  const auto inside = [&](double value) { return low <= value && value <= high; };
  if (std::ranges::count_if(input, inside) > std::ssize(bad)) return "VALUES";
  return low == high ? fmt::format("{}", low) : fmt::format("{}..{}", low, high);
}

}  // namespace

Term parse_term(Source& source, const std::string& text, GoodSet owner) {
  const bool formula = text.find_first_of("()+-*/^<>=?`") != std::string::npos ||
                       parse_number(text, DecimalMark::kPoint);
  if (!formula || source.table.find(text) != nullptr) {
    const DataColumn& column = source.table.at(text);
    return {column.name, nullptr, {&source.variable(column, owner)}, {true}};
  }
  const Translation translation = translate(source.table, text);
  const JsonNode node = JsonNode::parse('"' + translation.text + '"', "");
  Term term{text};
  try {
    term.formula = std::make_shared<const Formula>(node);
  } catch (const InputError& error) {
    throw InputError("the term " + text + translation.restored(error.what() + node.place().size()));
  }
  const std::vector<std::string_view> factors = factors_of(translation.text);
  for (const std::string& name : term.formula->names()) {
    const auto column = translation.columns.find(name);
    if (column == translation.columns.end()) {
      throw InputError("the term " + text, "put a name that starts with a digit in backticks");
    }
    const bool once = translation.text.find(name) == translation.text.rfind(name);
    term.inputs.push_back(&source.variable(*column->second, owner));
    term.is_factor.push_back(once && std::ranges::count(factors, name) == 1);
  }
  return term;
}

std::vector<double> evaluate_term(const Source& source, const Term& term,
                                  const std::vector<std::vector<double>>& inputs,
                                  const Kept& kept) {
  if (!term.formula) return inputs[0];
  std::vector<FormulaInput> columns(inputs.size());
  for (std::size_t k = 0; k < inputs.size(); ++k) columns[k].values = inputs[k].data();
  std::vector<double> values(kept.cases.size());
  term.formula->evaluate(columns, 1, values);

  const auto undefined = [](double value) { return !std::isfinite(value); };
  const auto first = std::ranges::find_if(values, undefined);
  if (first == values.end()) return values;
  if (term.inputs.empty()) throw InputError("the term " + term.name, "it is no finite number");
  const std::size_t which = kept.cases[first - values.begin()];
  std::vector<std::string> facts;
  facts.reserve(term.inputs.size());
  for (const Variable* input : term.inputs) {
    facts.push_back(input->name + " is " + shown_value(*input->column, input->rows[which]));
  }
  const Variable& input = *term.inputs[0];
  const std::string argument = term.inputs.size() > 1
                                   ? "COLUMN=VALUES"
                                   : input.column->name + "=" + undefined_range(inputs[0], values);
  throw InputError(
      source.table.place(input.rows[which]),
      fmt::format("{} is undefined where {}, and in {} of the {} rows in all. Change the term, or "
                  "drop such rows with {}",
                  term.name, fmt::join(facts, " and "), std::ranges::count_if(values, undefined),
                  values.size(), flag_text("--missing", argument)));
}

}  // namespace bundlesim::intake
