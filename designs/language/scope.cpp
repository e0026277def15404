#include "designs/language/scope.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Stands for a variable's own position until that is known.
constexpr int kSelf = -1;

std::vector<std::string> per_names() { return {"person", "good", "bundle", "choice"}; }

/// The position of `word` among the candidates.
int position_of(std::string_view kind, const std::string& word,
                const std::vector<std::string>& candidates, const JsonNode& node) {
  const auto it = std::ranges::find(candidates, word);
  if (it == candidates.end()) node.fail(unknown_name(kind, word, candidates));
  return static_cast<int>(it - candidates.begin());
}

std::optional<Per> stated_per(const Section& object) {
  const JsonNode* node = object.find("per");
  if (node == nullptr) return std::nullopt;
  return static_cast<Per>(position_of("value", node->text(), per_names(), *node));
}

bool flag_or(const Section& object, const std::string& key, bool fallback) {
  const JsonNode* node = object.find(key);
  return node != nullptr ? node->flag() : fallback;
}

/// Reads what follows the point: lag, sum, mean, or a period such as t2.
void read_suffix(const std::string& suffix, int periods, const JsonNode& node, Reference& result) {
  using Time = Reference::Time;
  std::vector<std::string> suffixes = {"lag", "sum", "mean"};
  for (int t = 1; t <= periods; ++t) suffixes.push_back(fmt::format("t{}", t));
  const int position = position_of("suffix", suffix, suffixes, node);
  result.time =
      position < 3 ? std::array{Time::kLag, Time::kSum, Time::kMean}[position] : Time::kAt;
  result.period = std::max(position - 3, 0);
}

int read_subscript(const std::string& subscript, const Variable& variable, int goods,
                   const JsonNode& node) {
  if (variable.per == Per::kPerson) {
    node.fail(
        fmt::format("'{}' has one value per person, so it takes no subscript", variable.name));
  }
  std::vector<std::string> subscripts;
  for (const GoodSet owner : owners_of(variable.per, goods)) {
    subscripts.push_back(subscript_of(owner));
  }
  const auto it = std::ranges::find(subscripts, subscript);
  if (it == subscripts.end()) {
    node.fail(fmt::format("'{}' has no {}; its subscripts are {}", variable.name, subscript,
                          fmt::join(subscripts, ", ")));
  }
  return static_cast<int>(it - subscripts.begin());
}

}  // namespace

std::string per_name(Per per) { return per_names()[static_cast<int>(per)]; }

std::vector<GoodSet> owners_of(Per per, int goods) {
  if (per == Per::kBundle) return bundles_of(goods);
  const int count = per == Per::kPerson ? 1 : per == Per::kGood ? goods : 1 << goods;
  std::vector<GoodSet> owners(count);
  for (int i = 0; i < count; ++i) owners[i] = per == Per::kGood ? 1 << i : i;
  return owners;
}

std::string subscript_of(GoodSet owner) { return "[" + (owner == 0 ? "0" : set_name(owner)) + "]"; }

Scope::Scope(const Blueprint& blueprint) : blueprint_(blueprint) {
  for (const auto& [name, object] : blueprint.variables) compile(name, *object.node);
}

int Scope::find(const JsonNode& node) const {
  const auto it = std::ranges::find(variables_, node.text(), &Variable::name);
  if (it == variables_.end()) node.fail(unknown_name("variable", node.text(), variable_names()));
  return static_cast<int>(it - variables_.begin());
}

Expression Scope::utility(const JsonNode& node, Per per) {
  Context context{node, per, ""};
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
  if (object.find("formula") == nullptr && object.find("distribution") == nullptr) {
    object.allow_keys({"distribution", "formula", "per", "fixed", "correlation", "discrete"});
    object.node->fail("a variable needs a \"distribution\" or a \"formula\"");
  }
  waiting_.push_back(name);
  Variable variable = object.find("formula") ? derived(name, object) : drawn(name, object);
  waiting_.pop_back();
  variable.discrete = flag_or(object, "discrete", variable.discrete);
  variables_.push_back(std::move(variable));
  return static_cast<int>(variables_.size()) - 1;
}

Variable Scope::drawn(const std::string& name, const Section& object) const {
  const Design::Numbers& constants = blueprint_.constants;
  const Per per = stated_per(object).value_or(Per::kPerson);
  Draw draw;
  draw.marginal = blueprint_.marginals->get(
      read_distribution(object, constants, {"per", "fixed", "correlation", "discrete"}));
  draw.fixed = flag_or(object, "fixed", false);
  if (const JsonNode* node = object.find("correlation")) {
    draw.copula.emplace(*node, *draw.marginal, owners_of(per, blueprint_.goods).size(),
                        draw.fixed ? 1 : blueprint_.periods, constants);
  }
  return {name, per, draw.marginal->discrete(), draw};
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
  for (std::size_t i = 0; i < result.references.size(); ++i) {
    const Reference::Source source = result.references[i].source;
    if ((source == Reference::Source::kOwnerNumber || source == Reference::Source::kOwnerHas) &&
        context.per.value_or(Per::kPerson) == Per::kPerson) {
      context.node.fail(fmt::format("'{}' needs \"per\" to be \"good\", \"bundle\" or \"choice\"",
                                    result.formula.names()[i]));
    }
  }
  return result;
}

std::optional<Reference> Scope::built_in(const std::string& name, Context& context) const {
  Reference result;
  if (const auto it = blueprint_.constants.find(name); it != blueprint_.constants.end()) {
    result.constant = it->second;
  } else if (name == "index") {
    if (!context.self.empty() || context.per == Per::kChoice) {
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

Reference Scope::reference(const std::string& text, Context& context) {
  const JsonNode& node = context.node;
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::size_t bracket = std::min(text.find('['), point);
  const std::string name = text.substr(0, bracket);
  if (const std::optional<Reference> fixed = built_in(name, context)) {
    if (name != text) node.fail(fmt::format("'{}' takes no subscript or suffix", name));
    return *fixed;
  }
  if (!blueprint_.variables.contains(name)) {
    std::vector<std::string> known = variable_names();
    for (const auto& constant : blueprint_.constants) known.push_back(constant.first);
    if (context.self.empty()) known.emplace_back("index");
    node.fail(unknown_name("name", name, known));
  }

  Reference result;
  result.source = Reference::Source::kVariable;
  if (point < text.size()) read_suffix(text.substr(point + 1), blueprint_.periods, node, result);
  if (text == context.self + ".lag") {
    result.target = kSelf;
    return result;
  }
  result.target = compile(name, node);
  const Variable& variable = variables_[result.target];
  context.discrete = context.discrete && variable.discrete;
  if (bracket < point) {
    result.column =
        read_subscript(text.substr(bracket, point - bracket), variable, blueprint_.goods, node);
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

std::vector<std::string> Scope::variable_names() const {
  std::vector<std::string> names;
  for (const auto& variable : blueprint_.variables) names.push_back(variable.first);
  return names;
}

}  // namespace bundlesim
