#include "designs/language/scope.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "designs/language/random_variables.hpp"
#include "model/constants.hpp"

namespace bundlesim {
namespace {

/// Stands for a variable's own position until that is known.
constexpr int kSelf = -1;

/// Reads what follows the point: lag, sum, mean, or a period such as t2.
void read_suffix(const std::string& suffix, int periods, const JsonNode& node, Reference& result) {
  using Time = Reference::Time;
  std::vector<std::string> suffixes = {"lag", "sum", "mean"};
  for (int t = 1; t <= periods; ++t) suffixes.push_back(fmt::format("t{}", t));
  const int position = static_cast<int>(std::ranges::find(suffixes, suffix) - suffixes.begin());
  if (position == std::ssize(suffixes)) node.fail(unknown_name("suffix", suffix, suffixes));
  result.time =
      position < 3 ? std::array{Time::kLag, Time::kSum, Time::kMean}[position] : Time::kAt;
  result.period = std::max(position - 3, 0);
}

}  // namespace

Scope::Scope(const Blueprint& blueprint, const Layout& shape, const Pool* pool)
    : blueprint_(blueprint), shape_(shape), pool_(pool), numbers_(blueprint.constants) {
  for (const auto& [name, node] : blueprint.coefficients.members) {
    if (blueprint.variables.contains(name)) continue;
    numbers_.emplace(name, constant_value(node, blueprint.constants));
  }
  for (const auto& [name, object] : blueprint.variables) compile(name, *object.node);
}

int Scope::find(const JsonNode& node) const {
  const auto it = std::ranges::find(variables_, node.text(), &Variable::name);
  if (it == variables_.end())
    node.fail(unknown_name("variable", node.text(), names_of(blueprint_.variables)));
  return static_cast<int>(it - variables_.begin());
}

Expression Scope::utility(const JsonNode& node, Per per) {
  Context context{node, per, ""};
  return expression(context);
}

Expression Scope::chance(const JsonNode& node) {
  Context context{node, Per::kPerson, ""};
  context.after_choice = true;
  return expression(context);
}

Expression Scope::outcome(const JsonNode& node) {
  Context context{node, Per::kPerson, ""};
  context.after_choice = context.sees_utilities = true;
  return expression(context);
}

int Scope::compile(const std::string& name, const JsonNode& user) {
  const auto done = std::ranges::find(variables_, name, &Variable::name);
  if (done != variables_.end()) return static_cast<int>(done - variables_.begin());
  if (const auto start = std::ranges::find(waiting_, name); start != waiting_.end()) {
    user.fail(fmt::format("circular definition: {} -> {}", fmt::join(start, waiting_.end(), " -> "),
                          name));
  }
  const Section& object = blueprint_.variables.at(name);
  if (blueprint_.constants.contains(name)) {
    object.node->fail(fmt::format("'{}' is both a constant and a variable", name));
  }
  waiting_.push_back(name);
  if (object.find("formula")) {
    Variable variable = derived(name, object);
    variables_.push_back(std::move(variable));
  } else if (object.find("distribution")) {
    compile_partners(name, object);
    variables_.push_back(drawn_variable(name, object, shape_, numbers_, *blueprint_.marginals));
    link_last_variable(object, shape_, numbers_, variables_);
  } else if (object.find("column")) {
    variables_.push_back(resampled_variable(name, object, shape_, numbers_, pool_));
  } else {
    object.allow_keys(
        {"distribution", "formula", "column", "per", "fixed", "correlation", "discrete"});
    object.node->fail(R"(a variable needs a "distribution", a "formula" or a "column")");
  }
  waiting_.pop_back();
  if (const JsonNode* node = object.find("discrete")) variables_.back().discrete = node->flag();
  return static_cast<int>(variables_.size()) - 1;
}

void Scope::compile_partners(const std::string& name, const Section& object) {
  const std::optional<JsonNode> links = stated_links(object);
  if (!links) return;
  for (const auto& [partner, node] : links->members()) {
    const auto it = blueprint_.variables.find(partner);
    if (it == blueprint_.variables.end()) {
      node.fail(unknown_name("variable", partner, names_of(blueprint_.variables)));
    }
    if (partner == name) node.fail(R"(among a variable's own draws, use "goods" or "periods")");
    if (const auto back = stated_links(it->second); back && back->find(name)) {
      node.fail(fmt::format("'{}' states this correlation too; state it once", partner));
    }
    compile(partner, node);
  }
}

Variable Scope::derived(const std::string& name, const Section& object) {
  for (const char* key : {"distribution", "correlation", "fixed"}) {
    if (const JsonNode* node = object.find(key)) {
      node->fail(fmt::format("a variable with a formula cannot have \"{}\"", key));
    }
  }
  object.allow_keys({"formula", "per", "discrete"});
  Context context{object.at("formula"), stated_per(object), name};
  Expression result = expression(context);
  for (Reference& used : result.references) {
    if (used.target == kSelf) used.target = static_cast<int>(variables_.size());
  }
  return {name, context.per.value_or(Per::kPerson), context.discrete, std::move(result)};
}

Expression Scope::expression(Context& context) {
  Expression result{Formula(context.node), {}};
  for (const std::string& name : result.formula.names()) {
    result.references.push_back(reference(name, context));
  }
  result.dynamic = context.dynamic;
  for (std::size_t i = 0; i < result.references.size(); ++i) {
    using enum Reference::Source;
    const Reference& used = result.references[i];
    if (used.source == kChosen && !used.column) {
      context.per = context.per.value_or(Per::kGood);
      if (context.per != Per::kPerson) continue;
      context.node.fail("this formula has one value per person; say which good, as in chosen[1]");
    }
    if (used.source == kOwnerHas && context.after_choice && context.per == Per::kPerson) {
      const std::string& name = result.formula.names()[i];
      context.node.fail(fmt::format("for whether a person takes a good, write chosen[{}], not {}",
                                    name.substr(1), name));
    }
    if ((used.source == kOwnerNumber || used.source == kOwnerHas) &&
        context.per.value_or(Per::kPerson) == Per::kPerson) {
      context.node.fail(fmt::format("'{}' needs \"per\" to be \"good\", \"bundle\" or \"choice\"",
                                    result.formula.names()[i]));
    }
  }
  return result;
}

std::optional<Reference> Scope::built_in(const std::string& name, Context& context) const {
  Reference result;
  if (const auto it = numbers_.find(name); it != numbers_.end()) {
    result.constant = it->second;
  } else if (name == "index") {
    if (!context.self.empty() || context.per == Per::kChoice || context.after_choice) {
      context.node.fail("'index' exists only in the utility of a good or a bundle");
    }
    result.source = Reference::Source::kIndex;
  } else if (name == "t") {
    result.source = Reference::Source::kPeriod;
  } else if (name == "j") {
    result.source = Reference::Source::kOwnerNumber;
  } else if (name.size() == 2 && name[0] == 'd' && name[1] > '0' &&
             name[1] <= '0' + blueprint_.goods) {
    result.source = Reference::Source::kOwnerHas;
    result.target = name[1] - '1';
  } else {
    return std::nullopt;
  }
  return result;
}

Reference Scope::chosen(const std::string& subscript, const std::string& suffix,
                        Context& context) const {
  const JsonNode& node = context.node;
  if (suffix != ".lag" && !(suffix.empty() && context.after_choice)) {
    node.fail(
        fmt::format("of choices, this formula can use only the last: chosen{}.lag", subscript));
  }
  if (suffix == ".lag" && !shape_.panel()) node.fail("a cross-section has no past choices");
  Reference result;
  result.source = Reference::Source::kChosen;
  if (!suffix.empty()) result.time = Reference::Time::kLag;
  if (!subscript.empty()) {
    result.column = read_subscript(subscript, "chosen", Per::kChoice, shape_.goods, node);
  }
  context.dynamic = true;
  return result;
}

Reference Scope::index_or_utility(const std::string& name, const std::string& rest,
                                  const JsonNode& node) const {
  if (rest.empty() || (name == "index" && rest == "[0]")) {
    node.fail(fmt::format("say whose {0} is meant, as in {0}[1] or {0}[12]", name));
  }
  Reference result;
  result.source = name == "index" ? Reference::Source::kIndexOf : Reference::Source::kUtilityOf;
  result.column = read_subscript(rest, name, Per::kChoice, shape_.goods, node);
  return result;
}

Reference Scope::reference(const std::string& text, Context& context) {
  const JsonNode& node = context.node;
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::size_t bracket = std::min(text.find('['), point);
  const std::string name = text.substr(0, bracket);
  const bool own = blueprint_.variables.contains(name) || numbers_.contains(name);
  if (context.sees_utilities && !own && (name == "index" || name == "utility")) {
    return index_or_utility(name, text.substr(bracket), node);
  }
  if (const std::optional<Reference> fixed = built_in(name, context)) {
    if (name == text) return *fixed;
    const bool choice = fixed->source == Reference::Source::kOwnerHas;
    node.fail(fmt::format("'{}' takes no subscript or suffix{}", name,
                          choice ? "; for the last choice, write chosen[1].lag" : ""));
  }
  const std::string subscript = text.substr(bracket, point - bracket);
  if (!blueprint_.variables.contains(name)) {
    if (name == "chosen") return chosen(subscript, text.substr(point), context);
    std::vector<std::string> known = names_of(blueprint_.variables);
    for (const auto& number : numbers_) known.push_back(number.first);
    if (shape_.panel() || context.after_choice) known.emplace_back("chosen");
    if (context.sees_utilities) known.emplace_back("utility");
    if (context.self.empty()) known.emplace_back("index");
    node.fail(unknown_name("name", name, known));
  }

  Reference result;
  result.source = Reference::Source::kVariable;
  if (point < text.size()) read_suffix(text.substr(point + 1), shape_.periods, node, result);
  if (text == context.self + ".lag") {
    result.target = kSelf;
    return result;
  }
  result.target = compile(name, node);
  const Variable& variable = variables_[result.target];
  context.discrete = context.discrete && variable.discrete;
  if (variable.dynamic()) {
    context.dynamic = true;
    if (result.time != Reference::Time::kNow && result.time != Reference::Time::kLag) {
      node.fail(fmt::format("'{}' depends on past choices, so its only suffix is .lag", name));
    }
  }
  if (!subscript.empty()) {
    result.column = read_subscript(subscript, name, variable.per, blueprint_.goods, node);
  } else if (variable.per == Per::kPerson) {
    result.column = 0;
  } else if (context.per.value_or(variable.per) == variable.per) {
    context.per = variable.per;
  } else {
    node.fail(
        fmt::format("'{0}' has a value per {1}, but this formula has one per {2}; say which "
                    "{1} is meant, as in {0}[{3}]",
                    name, per_name(variable.per), per_name(*context.per),
                    variable.per == Per::kBundle ? 12 : 1));
  }
  return result;
}

}  // namespace bundlesim
