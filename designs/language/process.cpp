#include "designs/language/process.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "designs/language/additions.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Such as "good2" or "bundle13": the key that overrides "good" or "bundle" for one of them.
std::string own_key(Per per, GoodSet owner) { return per_name(per) + set_name(owner); }

void add_own_keys(Per per, int goods, std::vector<std::string>& keys) {
  for (const GoodSet owner : owners_of(per, goods)) keys.push_back(own_key(per, owner));
}

/// The variables that a list names. Each must have a value per `per` or, unless `shared` by goods
/// with one coefficient, per person.
std::vector<int> read_covariates(const JsonNode* list, Per per, const Scope& scope,
                                 bool shared = false) {
  std::vector<int> positions;
  if (list == nullptr) return positions;
  for (const JsonNode& item : list->list()) {
    const int position = scope.find(item);
    const Variable& variable = scope.variables()[position];
    if (variable.per != per && (shared || variable.per != Per::kPerson)) {
      item.fail(fmt::format("'{}' has a value per {}, but this list needs \"per\": \"{}\"",
                            variable.name, per_name(variable.per), per_name(per)));
    }
    if (std::ranges::count(positions, position) > 0) item.fail("this covariate is listed twice");
    positions.push_back(position);
    if (positions.size() > kMaxDesignCovariates) {
      list->fail(fmt::format("there are more than {} covariates", kMaxDesignCovariates));
    }
  }
  return positions;
}

/// The variables as a sample's layout has them. Owner 0 has the common regressors.
std::vector<Covariate> described(const std::vector<int>& positions, int goods, GoodSet owner,
                                 const Scope& scope) {
  std::vector<Covariate> result;
  for (const int position : positions) {
    const Variable& variable = scope.variables()[position];
    result.push_back({column_name(goods, owner, result.size()), variable.discrete, variable.name});
  }
  return result;
}

/// Adds the term of each good or each bundle, and its index if it has covariates.
void add_indexed_terms(Per per, const Blueprint& blueprint, Scope& scope, Process& process) {
  int column = 0;
  for (const GoodSet owner : owners_of(per, blueprint.goods)) {
    const auto entry = [&](const Section& section) {
      const JsonNode* own = section.find(own_key(per, owner));
      return own != nullptr ? own : section.find(per_name(per));
    };
    const JsonNode* list = entry(blueprint.covariates);
    const bool shared = per == Per::kGood && !process.layout.separate_slopes;
    const std::vector<int> covariates = read_covariates(list, per, scope, shared);
    if (per == Per::kGood && covariates.empty()) {
      (list != nullptr ? *list : blueprint.covariates.at("good"))
          .fail("the goods need at least one covariate");
    }
    std::optional<int> position;
    if (!covariates.empty()) {
      position = process.layout.index_count();
      process.layout.indices.push_back(
          {owner, described(covariates, blueprint.goods, owner, scope)});
    }
    const JsonNode* formula = entry(blueprint.utility);
    const JsonNode nothing = JsonNode::parse("0", "");
    if (formula == nullptr && !process.offers_together(owner)) formula = &nothing;
    if (formula == nullptr) formula = &blueprint.utility.at(per_name(per));
    process.terms.push_back(
        {per, column++, position, covariates, {}, scope.utility(*formula, per)});
  }
}

int read_sign(const JsonNode& node) {
  if (!node.is_number() || std::abs(node.number()) != 1) node.fail("a sign is 1 or -1");
  return static_cast<int>(node.number());
}

/// The normalised coefficient of each index.
std::vector<int> read_signs(const Section& settings, const Layout& layout) {
  std::vector<int> signs(layout.index_count(), 1);
  const auto read = [&](const char* key, Per per, int first, int end) {
    const JsonNode* node = settings.find(key);
    if (node == nullptr) return;
    if (!node->is_object() || (per == Per::kGood && !layout.separate_slopes)) {
      std::fill(signs.begin() + first, signs.begin() + end, read_sign(*node));
      return;
    }
    std::vector<std::string> keys;
    for (int i = first; i < end; ++i) {
      keys.push_back(own_key(per, layout.indices[i].goods));
      if (const auto own = node->find(keys.back())) signs[i] = read_sign(*own);
    }
    if (keys.empty()) node->fail("no bundle has covariates");
    node->allow_keys(keys);
  };
  read("sign", Per::kGood, 0, layout.goods);
  read("bundle_sign", Per::kBundle, layout.goods, layout.index_count());
  return signs;
}

/// Whether they are separate. Only then may a good have a list of covariates of its own.
bool read_slopes(const Blueprint& blueprint) {
  const JsonNode* node = blueprint.settings.find("slopes");
  const std::string word = node != nullptr ? node->text() : "shared";
  if (word == "separate") return true;
  if (word != "shared") node->fail(unknown_name("kind of slopes", word, {"shared", "separate"}));
  for (const GoodSet good : owners_of(Per::kGood, blueprint.goods)) {
    if (const JsonNode* own = blueprint.covariates.find(own_key(Per::kGood, good))) {
      own->fail(R"(a good can have its own covariates only with "slopes": "separate")");
    }
  }
  return false;
}

/// What may stand for a separate slope that is not given: beta for beta1, beta_2 for beta1_2.
std::string shared_name(const std::string& name, const Layout& layout) {
  return layout.separate_slopes && name.starts_with("beta") ? "beta" + name.substr(5) : name;
}

/// Those of common regressors are 0 unless given. A constant that is not given has no true value.
void set_coefficients(const Blueprint& blueprint, Process& process) {
  const std::vector<Parameter> parameters = parameters_of(process.layout);
  std::vector<std::string> names;
  names.reserve(parameters.size());
  for (const Parameter& parameter : parameters) {
    names.push_back(parameter.name);
    const std::string shared = shared_name(parameter.name, process.layout);
    if (std::ranges::count(names, shared) == 0) names.push_back(shared);
  }
  const Section& given = blueprint.coefficients;
  for (UtilityTerm& term : process.terms) {
    if (term.per == Per::kChoice) continue;
    names.push_back(intercept_name(blueprint.goods, process.owner(term)));
    if (const JsonNode* node = given.find(names.back())) {
      term.intercept = process.truth[names.back()] = constant_value(*node, blueprint.constants);
    }
  }
  given.allow_keys(names, "coefficient");
  for (const auto& [name, index, column, common] : parameters) {
    const JsonNode* node = given.find(name);
    if (node == nullptr) node = given.find(shared_name(name, process.layout));
    if (node == nullptr && !common) node = &given.at(name);
    process.truth[name] = node != nullptr ? constant_value(*node, blueprint.constants) : 0;
  }

  const std::vector<int> signs = read_signs(blueprint.settings, process.layout);
  for (UtilityTerm& term : process.terms) {
    if (!term.index) continue;
    term.coefficients = {static_cast<double>(signs[*term.index])};
    for (const auto& [name, index, column, common] : parameters) {
      const bool shared =
          !common && index == 0 && term.per == Per::kGood && !process.layout.separate_slopes;
      if (!shared && index != *term.index) continue;
      term.coefficients.push_back(process.truth[name]);
      term.names.push_back(name);
    }
  }
}

}  // namespace

bool Process::offers_together(GoodSet goods) const {
  for (GoodSet choice = 0; choice < static_cast<GoodSet>(layout.choices()); ++choice) {
    if (contains(choice, goods) && !not_offered.contains(choice)) return true;
  }
  return false;
}

GoodSet Process::owner(const UtilityTerm& term) const {
  return owners_of(term.per, layout.goods)[term.column];
}

std::vector<VariableColumn> Process::regressors(const UtilityTerm& term) const {
  std::vector<VariableColumn> result;
  if (!term.index) return result;
  result.reserve(term.coefficients.size());
  for (const int v : term.covariates) {
    result.push_back({v, variables[v].per == Per::kPerson ? 0 : term.column});
  }
  for (const int v : common) result.push_back({v, 0});
  return result;
}

std::vector<VariableColumn> Process::covariates() const {
  std::vector<VariableColumn> result;
  for (const UtilityTerm& term : terms) {
    const std::vector<VariableColumn> own = regressors(term);
    result.insert(result.end(), own.begin(), own.begin() + std::ssize(term.covariates));
  }
  for (const int v : common) result.push_back({v, 0});
  return result;
}

std::vector<VariableColumn> Process::unobserved() const {
  std::vector<VariableColumn> seen = covariates();
  seen.insert(seen.end(), extra.begin(), extra.end());
  return all_but(seen);
}

std::vector<VariableColumn> Process::all_but(const std::vector<VariableColumn>& known) const {
  std::vector<VariableColumn> result;
  for (int v = 0; v < std::ssize(variables); ++v) {
    for (int c = 0; c < std::ssize(owners_of(variables[v].per, layout.goods)); ++c) {
      if (std::ranges::count(known, VariableColumn{v, c}) == 0) result.push_back({v, c});
    }
  }
  return result;
}

std::string Process::label(VariableColumn which) const {
  const Variable& variable = variables[which.variable];
  const std::vector<GoodSet> owners = owners_of(variable.per, layout.goods);
  return variable.name + (owners.size() > 1 ? subscript_of(owners[which.column]) : "");
}

Process compile_design(const Blueprint& blueprint) {
  std::vector<std::string> keys = {"good", "bundle", "common", "extra"};
  add_own_keys(Per::kBundle, blueprint.goods, keys);
  add_own_keys(Per::kGood, blueprint.goods, keys);
  blueprint.covariates.allow_keys(keys);
  keys = {"good", "bundle", "choice"};
  add_own_keys(Per::kBundle, blueprint.goods, keys);
  add_own_keys(Per::kGood, blueprint.goods, keys);
  blueprint.utility.allow_keys(keys);

  Process process;
  if (blueprint.file) process.pool = std::make_shared<Pool>(read_pool(blueprint));
  process.layout.goods = blueprint.goods;
  process.layout.periods = process.pool ? process.pool->periods : stated_periods(blueprint);
  process.layout.separate_slopes = read_slopes(blueprint);
  read_not_offered(blueprint, process);
  Scope scope(blueprint, process.layout, process.pool.get());
  process.common = read_covariates(blueprint.covariates.find("common"), Per::kPerson, scope);
  process.layout.common = described(process.common, blueprint.goods, 0, scope);
  add_indexed_terms(Per::kGood, blueprint, scope, process);
  add_indexed_terms(Per::kBundle, blueprint, scope, process);
  if (const JsonNode* node = blueprint.utility.find("choice")) {
    const Expression utility = scope.utility(*node, Per::kChoice);
    for (int choice = 0; choice < process.layout.choices(); ++choice) {
      process.terms.push_back({Per::kChoice, choice, std::nullopt, {}, {}, utility});
    }
  }
  if (const JsonNode* node = blueprint.settings.find("attrition")) {
    if (!process.layout.panel()) node->fail("nobody can leave a cross-section");
    process.attrition = scope.chance(*node);
  }
  if (const JsonNode* node = blueprint.settings.find("observed")) {
    process.observed = scope.chance(*node);
  }
  set_coefficients(blueprint, process);
  read_extra_columns(blueprint, scope, process);
  read_named_truths(blueprint, scope, process);
  process.variables = scope.variables();
  return process;
}

int people_within(const Process& process, std::size_t numbers) {
  std::size_t columns = process.layout.choices();
  for (const Variable& variable : process.variables) {
    columns += owners_of(variable.per, process.layout.goods).size();
  }
  return std::max<int>(numbers / (columns * process.layout.periods), 1);
}

}  // namespace bundlesim
