#include "designs/language/random_variables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bundlesim {
namespace {

/// How a person's draws of a variable are laid out.
struct DrawGrid {
  DrawGrid(const Variable& variable, const Layout& shape)
      : per(variable.per),
        columns(static_cast<int>(owners_of(per, shape.goods).size())),
        periods(std::get<Draw>(variable.rule).fixed ? 1 : shape.periods) {}

  int size() const { return columns * periods; }

  Per per;
  int columns;
  int periods;
};

/// For each draw of `own`, those of `other` for the same good and period. Where the two have no
/// goods or no periods in common, any will do.
std::vector<std::vector<int>> counterparts_in(const DrawGrid& other, const DrawGrid& own) {
  std::vector<std::vector<int>> counterparts(own.size());
  for (int i = 0; i < own.size(); ++i) {
    for (int k = 0; k < other.size(); ++k) {
      if (own.per == other.per && i / own.periods != k / other.periods) continue;
      if (own.periods == other.periods && i % own.periods != k % other.periods) continue;
      counterparts[i].push_back(k);
    }
  }
  return counterparts;
}

Loadings loadings_at(int position, const std::vector<Variable>& variables, const Layout& shape,
                     const JsonNode& node) {
  const Variable& variable = variables[position];
  const Draw& draw = std::get<Draw>(variable.rule);
  const DrawGrid grid(variable, shape);
  if (grid.size() > kMaxLinkedDraws) {
    node.fail(fmt::format("a person has {} draws of '{}', and at most {} can be correlated so",
                          grid.size(), variable.name, kMaxLinkedDraws));
  }
  if (!draw.loadings.empty()) return draw.loadings;
  return own_loadings(position, draw.copula ? &*draw.copula : nullptr, grid.columns, grid.periods);
}

}  // namespace

Variable drawn_variable(const std::string& name, const Section& object, const Layout& shape,
                        const Design::Numbers& numbers, MarginalCache& marginals) {
  const Per per = stated_per(object).value_or(Per::kPerson);
  Draw draw;
  draw.marginal = marginals.get(
      read_distribution(object, numbers, {"per", "fixed", "correlation", "discrete"}));
  if (const JsonNode* node = object.find("fixed")) draw.fixed = node->flag();
  if (const JsonNode* node = object.find("correlation")) {
    draw.copula.emplace(*node, *draw.marginal, owners_of(per, shape.goods).size(),
                        draw.fixed ? 1 : shape.periods, numbers);
  }
  return {name, per, draw.marginal->discrete(), draw};
}

std::optional<JsonNode> stated_links(const Section& object) {
  const JsonNode* node = object.find("correlation");
  return node != nullptr && node->is_object() ? node->find("with") : std::nullopt;
}

void link_last_variable(const Section& object, const Layout& shape, const Design::Numbers& numbers,
                        std::vector<Variable>& variables) {
  const std::optional<JsonNode> links = stated_links(object);
  if (!links) return;
  Draw& draw = std::get<Draw>(variables.back().rule);
  const bool observed = on_observed_scale(object.at("correlation"));
  const Loadings own =
      loadings_at(static_cast<int>(variables.size()) - 1, variables, shape, *links);
  std::vector<LinkPartner> partners;
  for (const auto& [name, node] : links->members()) {
    const auto it = std::ranges::find(variables, name, &Variable::name);
    const auto* other = std::get_if<Draw>(&it->rule);
    if (other == nullptr) {
      node.fail(fmt::format(R"('{0}' has no "distribution"; to make a variable depend on it, )"
                            R"(write a formula such as "0.5 * {0} + u")",
                            name));
    }
    partners.push_back(
        {loadings_at(static_cast<int>(it - variables.begin()), variables, shape, node),
         read_latent(node, observed, *draw.marginal, *other->marginal, numbers),
         counterparts_in(DrawGrid(*it, shape), DrawGrid(variables.back(), shape))});
  }
  if (!partners.empty()) draw.loadings = linked_loadings(own, partners, *links);
}

Variable resampled_variable(const std::string& name, const Section& object, const Layout& shape,
                            const Design::Numbers& numbers, const Pool* pool) {
  object.allow_keys({"column", "jitter", "per", "discrete"});
  const JsonNode& names = object.at("column");
  if (pool == nullptr) {
    names.fail(R"(a column needs a data file, as in "data": {"file": "survey.csv"})");
  }
  Resampled rule;
  for (const JsonNode& item : names.one_or_more()) {
    rule.columns.push_back(&pool->columns.at(item.text()));
  }
  const Per per = stated_per(object).value_or(rule.columns.size() > 1 ? Per::kGood : Per::kPerson);
  if (const std::size_t needed = owners_of(per, shape.goods).size();
      needed != rule.columns.size()) {
    names.fail(fmt::format("'{}' has a value per {}, so it needs {} column(s), not {}", name,
                           per_name(per), needed, rule.columns.size()));
  }
  if (const JsonNode* node = object.find("jitter")) {
    rule.jitter = constant_value(*node, numbers);
    if (rule.jitter < 0 || rule.jitter > 1) {
      node->fail(fmt::format(
          "the jitter is a share of the column's standard deviation, from 0 to 1, not {}",
          rule.jitter));
    }
  }
  const bool few = std::ranges::all_of(rule.columns, &Pool::Column::few_values);
  return {name, per, few && rule.jitter == 0, rule};
}

}  // namespace bundlesim
