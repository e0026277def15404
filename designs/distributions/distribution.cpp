#include "designs/distributions/distribution.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "designs/language/formula.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Numbers the doubles in order, so that bisection ends on an exact one within 64 steps. The map
/// is its own inverse.
std::int64_t flip_negative(std::int64_t bits) { return bits < 0 ? INT64_MIN - bits : bits; }
std::int64_t rank_of(double x) { return flip_negative(std::bit_cast<std::int64_t>(x)); }
double at_rank(std::int64_t rank) { return std::bit_cast<double>(flip_negative(rank)); }

std::vector<JsonNode> bounded_list(const JsonNode& node, std::size_t most) {
  std::vector<JsonNode> items = node.list();
  if (items.empty() || items.size() > most) {
    node.fail(fmt::format("expected 1 to {} entries, found {}", most, items.size()));
  }
  return items;
}

std::vector<double> read_probabilities(const std::vector<JsonNode>& items, const JsonNode& list,
                                       const Design::Numbers& constants) {
  std::vector<double> probabilities;
  for (const JsonNode& item : items) {
    probabilities.push_back(constant_value(item, constants));
    if (probabilities.back() < 0) item.fail("a probability cannot be negative");
  }
  constexpr double kRounding = 1e-6;
  const double sum = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
  if (std::abs(sum - 1) > kRounding) {
    list.fail(
        fmt::format("the probabilities sum to {:.7g}, not 1; a third can be written \"1/3\"", sum));
  }
  for (double& probability : probabilities) probability /= sum;
  return probabilities;
}

Distribution read_categorical(const Section& object, const Design::Numbers& constants) {
  std::vector<double> values;
  for (const JsonNode& item : bounded_list(object.at("values"), kMaxCategories)) {
    values.push_back(constant_value(item, constants));
  }
  std::vector<double> probabilities(values.size(), 1.0 / values.size());
  if (const JsonNode* list = object.find("probabilities")) {
    if (list->list().size() != values.size()) {
      list->fail(fmt::format("expected one for each of the {} values", values.size()));
    }
    probabilities = read_probabilities(list->list(), *list, constants);
  }
  Distribution result = discrete_distribution(values, probabilities);
  result.key = fmt::format("categorical{}{}", values, probabilities);
  return result;
}

Distribution mixture_distribution(const std::vector<Distribution>& components,
                                  const std::vector<double>& weights) {
  Distribution result;
  result.discrete = std::ranges::all_of(components, &Distribution::discrete);
  result.tail = [=](double x, bool upper) {
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      sum += weights[i] * components[i].tail(x, upper);
    }
    return sum;
  };
  // The least x that reaches the probability. It lies between the components' own quantiles.
  result.at_score = [components, tail = result.tail](double z) {
    std::int64_t low = INT64_MAX;
    std::int64_t high = INT64_MIN;
    for (const Distribution& component : components) {
      const std::int64_t rank = rank_of(component.at_score(z));
      low = std::min(low, rank);
      high = std::max(high, rank);
    }
    const double p = normal_cdf(-std::abs(z));
    while (low < high) {
      const std::int64_t middle = std::midpoint(low, high);
      const double mass = tail(at_rank(middle), z > 0);
      if (z > 0 ? mass <= p : mass >= p) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return at_rank(low);
  };
  return result;
}

Distribution read_mixture(const JsonNode& list, const Design::Numbers& constants) {
  std::vector<Distribution> components;
  std::vector<JsonNode> weight_nodes;
  std::string key = "mixture";
  for (const JsonNode& item : bounded_list(list, kMaxMixtureComponents)) {
    if (item.find("components")) item.fail("a mixture's component cannot be a mixture");
    Section component;
    component.overlay(item);
    components.push_back(read_distribution(component, constants, {"weight"}));
    weight_nodes.push_back(component.at("weight"));
    key += components.back().key;
  }
  const std::vector<double> weights = read_probabilities(weight_nodes, list, constants);
  Distribution result = mixture_distribution(components, weights);
  result.key = fmt::format("{}{}", key, weights);
  return result;
}

Distribution read_family(const Family& family, const Section& object,
                         const Design::Numbers& constants) {
  std::vector<double> values;
  for (const auto& [name, fallback, min, max] : family.arguments) {
    const JsonNode* node = std::isnan(fallback) ? &object.at(name) : object.find(name);
    const double value = node != nullptr ? constant_value(*node, constants) : fallback;
    if (node != nullptr && (value < min || value > max)) {
      node->fail(fmt::format("{} must be from {:g} to {:g}, not {}", name, min, max, value));
    }
    values.push_back(value);
  }
  if (family.name == "uniform" && values[0] >= values[1]) {
    object.node->fail(fmt::format("min ({}) must be less than max ({})", values[0], values[1]));
  }
  Distribution result = family.make(values);
  result.key = fmt::format("{}{}", family.name, values);
  return result;
}

}  // namespace

Distribution discrete_distribution(const std::vector<double>& values,
                                   const std::vector<double>& probabilities) {
  std::map<double, double> mass;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (probabilities[i] > 0) mass[values[i]] += probabilities[i];
  }
  std::vector<double> points;
  std::vector<double> below = {0};  // below[k] is the mass of the first k points.
  for (const auto& [point, probability] : mass) {
    points.push_back(point);
    below.push_back(below.back() + probability);
  }
  below.back() = 1;
  Distribution result;
  result.discrete = true;
  result.at_score = [=](double z) {
    const auto first = below.begin() + 1;
    return points[std::lower_bound(first, below.end() - 1, normal_cdf(z)) - first];
  };
  result.tail = [=](double x, bool upper) {
    const double lower = below[std::ranges::upper_bound(points, x) - points.begin()];
    return upper ? 1 - lower : lower;
  };
  return result;
}

Distribution read_distribution(const Section& object, const Design::Numbers& constants,
                               const std::vector<std::string>& other_keys) {
  const auto allow = [&](std::vector<std::string> keys) {
    keys.emplace_back("distribution");
    keys.insert(keys.end(), other_keys.begin(), other_keys.end());
    object.allow_keys(keys);
  };
  const JsonNode& node = object.at("distribution");
  const std::string name = node.text();
  if (name == "categorical") {
    allow({"values", "probabilities"});
    return read_categorical(object, constants);
  }
  if (name == "mixture") {
    allow({"components"});
    return read_mixture(object.at("components"), constants);
  }
  std::vector<std::string> names;
  for (const Family& family : distribution_families()) {
    names.push_back(family.name);
    if (family.name != name) continue;
    std::vector<std::string> keys;
    keys.reserve(family.arguments.size());
    for (const Family::Argument& argument : family.arguments) keys.push_back(argument.name);
    allow(keys);
    return read_family(family, object, constants);
  }
  names.insert(names.end(), {"categorical", "mixture"});
  node.fail(unknown_name("distribution", name, names));
}

}  // namespace bundlesim
