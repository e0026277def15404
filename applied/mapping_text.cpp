// The parts of a Mapping as people write them.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "applied/mapping.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

std::vector<std::string> texts_of(const JsonNode& node) {
  std::vector<std::string> texts;
  for (const JsonNode& item : node.is_list() ? node.list() : node.one_or_more()) {
    texts.push_back(item.text());
  }
  return texts;
}

std::vector<MappedIndex> indices_of(const JsonNode& node) {
  std::vector<MappedIndex> indices;
  for (const auto& [name, columns] : node.members()) indices.push_back({name, texts_of(columns)});
  return indices;
}

/// A code or a level may be written as a number, or as true or false.
std::string value_of(const JsonNode& node) {
  if (node.is_flag()) return node.flag() ? "true" : "false";
  return node.is_number() ? fmt::format("{}", node.number()) : node.text();
}

/// Values for all columns, or an object with those of each. Its key "*" stands for all.
std::vector<ColumnCodes> codes_of(const JsonNode& node) {
  std::vector<ColumnCodes> codes;
  const auto add = [&](const std::string& column, const JsonNode& values) {
    codes.push_back({column == "*" ? "" : column, {}});
    for (const JsonNode& value : values.is_list() ? values.list() : values.one_or_more()) {
      codes.back().values.push_back(value_of(value));
    }
  };
  if (!node.is_object()) {
    add("*", node);
    return codes;
  }
  for (const auto& [column, values] : node.members()) add(column, values);
  return codes;
}

int sign_of(const JsonNode& node) {
  return parse_sign(fmt::format("{}", node.number()), node.place());
}

/// One value, or the members of an object in the order of the indices that they name. A list would
/// change its meaning when an editor sorts the file's keys.
std::vector<JsonNode> one_or_each(const JsonNode& node, const std::vector<MappedIndex>& indices) {
  if (!node.is_object() && !node.is_list()) return {node};
  std::vector<std::string> names(indices.size());
  std::ranges::transform(indices, names.begin(), &MappedIndex::name);
  if (!node.is_object() || names.empty()) {
    node.fail(fmt::format(
        "give one value, or an object with a value for each of: {}",
        names.empty() ? "(the file names none)" : fmt::to_string(fmt::join(names, ", "))));
  }
  node.allow_keys(names);
  std::vector<JsonNode> members;
  members.reserve(names.size());
  for (const std::string& name : names) members.push_back(node.at(name));
  return members;
}

std::optional<GoodSet> named_good(std::string_view name, const std::vector<std::string>& goods) {
  for (std::size_t j = 0; j < goods.size(); ++j) {
    if (same_word(trimmed(name), goods[j])) return GoodSet{1} << j;
  }
  return std::nullopt;
}

}  // namespace

Mapping read_mapping(const JsonNode& file) {
  file.allow_keys({"goods",   "bundles",  "common",     "choice",   "categories",  "person",
                   "period",  "discrete", "continuous", "sign",     "bundle_sign", "decimal",
                   "cluster", "weight",   "missing",    "valid",    "chosen",      "categorical",
                   "numeric", "base",     "long",       "repeated", "sheet",       "slopes"});
  Mapping mapping;
  if (const auto node = file.find("goods")) mapping.goods = indices_of(*node);
  if (const auto node = file.find("bundles")) mapping.bundles = indices_of(*node);
  if (const auto node = file.find("common")) mapping.common = texts_of(*node);
  if (const auto node = file.find("choice")) {
    for (const JsonNode& column : one_or_each(*node, mapping.goods)) {
      mapping.choice.push_back(column.text());
    }
  }
  if (const auto node = file.find("categories")) {
    for (const auto& [value, goods] : node->members()) {
      mapping.categories.emplace_back(value, goods.text());
    }
  }
  if (const auto node = file.find("person")) mapping.person = node->text();
  if (const auto node = file.find("period")) mapping.period = node->text();
  if (const auto node = file.find("cluster")) mapping.cluster = node->text();
  if (const auto node = file.find("weight")) mapping.weight = node->text();
  if (const auto node = file.find("missing")) mapping.missing = codes_of(*node);
  if (const auto node = file.find("valid")) mapping.valid = codes_of(*node);
  if (const auto node = file.find("chosen")) mapping.chosen = codes_of(*node);
  if (const auto node = file.find("categorical")) mapping.categorical = texts_of(*node);
  if (const auto node = file.find("numeric")) mapping.numeric = texts_of(*node);
  if (const auto node = file.find("base")) {
    for (const auto& [column, level] : node->members()) {
      mapping.bases.emplace_back(column, value_of(level));
    }
  }
  if (const auto node = file.find("long")) mapping.long_by = node->text();
  if (const auto node = file.find("repeated")) mapping.repeated = node->flag();
  if (const auto node = file.find("sheet")) mapping.sheet = value_of(*node);
  if (const auto node = file.find("discrete")) mapping.discrete = texts_of(*node);
  if (const auto node = file.find("continuous")) mapping.continuous = texts_of(*node);
  if (const auto node = file.find("sign")) mapping.sign = sign_of(*node);
  if (const auto node = file.find("bundle_sign")) {
    for (const JsonNode& sign : one_or_each(*node, mapping.bundles))
      mapping.bundle_signs.push_back(sign_of(sign));
  }
  if (const auto node = file.find("slopes")) {
    mapping.separate_slopes = parse_slopes(node->text(), node->place());
  }
  if (const auto node = file.find("decimal")) {
    mapping.decimal = parse_decimal_mark(node->text(), node->place());
  }
  return mapping;
}

std::vector<std::string> split_list(std::string_view text) {
  // A column's name may have a bracket that never closes.
  const bool brackets = std::ranges::count(text, '(') == std::ranges::count(text, ')');
  const bool backticks = std::ranges::count(text, '`') % 2 == 0;
  std::vector<std::string> items;
  int depth = 0;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : ',';
    if (c == '`' && backticks) quoted = !quoted;
    if (brackets && !quoted) depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (c != ',' || (at < text.size() && (quoted || depth > 0))) continue;
    const std::string_view item = trimmed(text.substr(start, at - start));
    if (!item.empty()) items.emplace_back(item);
    start = at + 1;
  }
  return items;
}

int parse_sign(const std::string& word, const std::string& place) {
  if (word == "1" || word == "+1") return 1;
  if (word == "-1") return -1;
  throw InputError(place, fmt::format("a sign is 1 or -1, not '{}'", word));
}

bool parse_slopes(const std::string& word, const std::string& place) {
  if (word == "separate" || word == "shared") return word == "separate";
  throw InputError(place, unknown_name("kind of slopes", word, {"shared", "separate"}));
}

DecimalMark parse_decimal_mark(const std::string& word, const std::string& place) {
  if (word == "point") return DecimalMark::kPoint;
  if (word == "comma") return DecimalMark::kComma;
  throw InputError(place, unknown_name("decimal mark", word, {"point", "comma"}));
}

std::optional<GoodSet> parse_goods(std::string_view text, const std::vector<std::string>& goods) {
  if (const auto good = named_good(text, goods)) return good;
  const auto says = [&](std::string_view word) { return same_word(trimmed(text), word); };
  if (says("none") || says("neither") || says("nothing")) return 0;
  if (says("all") || (says("both") && goods.size() == 2)) return (GoodSet{1} << goods.size()) - 1;

  GoodSet set = 0;
  while (true) {
    const std::size_t word = text.find(" and ");
    const std::size_t end = std::min(text.find_first_of("+&,;/|"), word);
    const auto good = named_good(text.substr(0, end), goods);
    if (!good) return std::nullopt;
    set |= *good;
    if (end == std::string_view::npos) return set;
    text.remove_prefix(end + (end == word ? 5 : 1));
  }
}

std::string goods_label(GoodSet set, const std::vector<std::string>& goods) {
  std::vector<std::string> names;
  for (std::size_t j = 0; j < goods.size(); ++j) {
    if (contains(set, GoodSet{1} << j)) names.push_back(goods[j]);
  }
  return names.empty() ? "none" : fmt::format("{}", fmt::join(names, "+"));
}

}  // namespace bundlesim
