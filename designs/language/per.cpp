#include "designs/language/per.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "model/error.hpp"

namespace bundlesim {
namespace {

std::vector<std::string> per_names() { return {"person", "good", "bundle", "choice"}; }

}  // namespace

std::string per_name(Per per) { return per_names()[static_cast<int>(per)]; }

std::optional<Per> stated_per(const Section& variable) {
  const JsonNode* node = variable.find("per");
  if (node == nullptr) return std::nullopt;
  const std::vector<std::string> names = per_names();
  const auto it = std::ranges::find(names, node->text());
  if (it == names.end()) node->fail(unknown_name("value", node->text(), names));
  return static_cast<Per>(it - names.begin());
}

std::vector<GoodSet> owners_of(Per per, int goods) {
  if (per == Per::kBundle) return bundles_of(goods);
  const int count = per == Per::kPerson ? 1 : per == Per::kGood ? goods : 1 << goods;
  std::vector<GoodSet> owners(count);
  for (int i = 0; i < count; ++i) owners[i] = per == Per::kGood ? 1 << i : i;
  return owners;
}

int read_subscript(const std::string& subscript, const std::string& name, Per per, int goods,
                   const JsonNode& node) {
  if (per == Per::kPerson) {
    node.fail(fmt::format("'{}' has one value per person, so it takes no subscript", name));
  }
  std::vector<std::string> subscripts;
  for (const GoodSet owner : owners_of(per, goods)) subscripts.push_back(subscript_of(owner));
  const auto it = std::ranges::find(subscripts, subscript);
  if (it == subscripts.end()) {
    node.fail(fmt::format("'{}' has no {}; its subscripts are {}", name, subscript,
                          fmt::join(subscripts, ", ")));
  }
  return static_cast<int>(it - subscripts.begin());
}

}  // namespace bundlesim
