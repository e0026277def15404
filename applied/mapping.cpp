#include "applied/mapping.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <set>

#include "model/error.hpp"

namespace bundlesim {
namespace {

/// The columns name(0), name(1), ... as far as the table has them.
template <class Name>
std::vector<std::string> numbered_columns(const DataTable& table, const Name& name) {
  std::vector<std::string> columns;
  for (int k = 0; table.find(name(k)) != nullptr; ++k) columns.push_back(name(k));
  return columns;
}

void take_generated_names(Mapping& mapping, const DataTable& table) {
  int goods = 0;
  while (goods < kMaxGoods && table.find(column_name(0, GoodSet{1} << goods, 0))) ++goods;
  if (goods < 2 && mapping.choice.size() > 1 && !mapping.common.empty()) {
    for (const std::string& name : mapping.choice) mapping.goods.push_back({name, {}});
    return;
  }
  if (goods < 2) {
    throw InputError(table.source,
                     "say which columns belong to each good, as in --good beach=price_beach "
                     "--good camping=price_camping --choice went_beach,went_camping; without "
                     "--good, the columns must be named d1, d2, x1_1, x2_1 and so on");
  }
  const auto columns_of = [&](GoodSet owner) {
    return numbered_columns(table, [&](int k) { return column_name(goods, owner, k); });
  };
  for (int j = 0; j < goods; ++j) {
    mapping.goods.push_back({fmt::format("d{}", j + 1), columns_of(GoodSet{1} << j)});
  }
  if (mapping.bundles.empty()) {
    for (const GoodSet bundle : bundles_of(goods)) {
      const MappedIndex index{goods_label(bundle, mapping.good_names()), columns_of(bundle)};
      if (!index.columns.empty()) mapping.bundles.push_back(index);
    }
  }
  if (mapping.common.empty()) {
    mapping.common = numbered_columns(table, [](int k) { return fmt::format("s_{}", k + 1); });
  }
  if (mapping.person.empty() && table.find("id")) mapping.person = "id";
  if (mapping.period.empty() && !mapping.repeated && table.find("t")) mapping.period = "t";
}

void check_column_count(const std::string& owner, std::size_t count, std::size_t least) {
  if (count < least || count > kMaxMappedColumns) {
    throw InputError(fmt::format("{} must have from {} to {} columns, not {}", owner, least,
                                 kMaxMappedColumns, count));
  }
}

void check_mapped_goods(const Mapping& mapping) {
  const std::vector<std::string> names = mapping.good_names();
  if (names.size() < 2 || names.size() > kMaxGoods) {
    throw InputError(
        fmt::format("there must be from 2 to {} goods, not {}", kMaxGoods, names.size()));
  }
  for (std::size_t j = 0; j < names.size(); ++j) {
    const MappedIndex& good = mapping.goods[j];
    if (good.name.empty() || parse_goods(good.name, names) != GoodSet{1} << j) {
      throw InputError(fmt::format("each good needs a name of its own, unlike '{}'", good.name));
    }
    check_column_count("the good " + good.name, good.columns.size(), 0);
    if (mapping.separate_slopes && good.columns.empty() != mapping.goods[0].columns.empty()) {
      throw InputError(
          fmt::format("the good {} needs a column to set its scale, as the others have",
                      good.columns.empty() ? good.name : names[0]));
    }
    if (!mapping.separate_slopes && good.columns.size() != mapping.goods[0].columns.size()) {
      throw InputError(fmt::format(
          "the goods share their coefficients, so each needs the same number of columns, in the "
          "same order; {} has {} and {} has {}. With --slopes separate they may differ",
          names[0], mapping.goods[0].columns.size(), good.name, good.columns.size()));
    }
  }
}

void check_mapped_choice(const Mapping& mapping) {
  if (!mapping.long_by.empty()) {
    if (mapping.choice.size() == 1 && !mapping.person.empty()) return;
    throw InputError(
        "a file with a row for each good needs one column that says whether it is chosen "
        "(--choice), and one that says by whom (--person)");
  }
  if (mapping.choice.size() == 1 && !mapping.chosen.empty()) {
    throw InputError(
        "--chosen needs a choice column for each good, or --long; for one categorical "
        "column, say what its values stand for with --category");
  }
  if (mapping.choice.size() != 1 && mapping.choice.size() != mapping.goods.size()) {
    throw InputError(
        fmt::format("the choice needs one categorical column, or one column for each of the {} "
                    "goods, not {}",
                    mapping.goods.size(), mapping.choice.size()));
  }
  if (mapping.choice.size() != 1 && !mapping.categories.empty()) {
    throw InputError("categories apply only when the choice is one column");
  }
}

void check_mapped_bundles(const Mapping& mapping) {
  const std::vector<std::string> names = mapping.good_names();
  std::set<GoodSet> seen;
  for (const MappedIndex& bundle : mapping.bundles) {
    const GoodSet set = parse_goods(bundle.name, names).value_or(0);
    if (std::popcount(set) < 2) {
      throw InputError(
          fmt::format("'{}' is not a bundle; join two or more of {} with +, as in {}=COLUMNS",
                      bundle.name, fmt::join(names, ", "), goods_label(3, names)));
    }
    if (!seen.insert(set).second) {
      throw InputError(fmt::format("the bundle {} is given twice", goods_label(set, names)));
    }
    check_column_count("the bundle " + bundle.name, bundle.columns.size(), 1);
  }
  const std::size_t signs = mapping.bundle_signs.size();
  if (signs > 0 && seen.empty()) throw InputError("there is a bundle sign, but no bundle");
  if (signs > 1 && signs != seen.size()) {
    throw InputError(fmt::format("give one bundle sign, or one for each of the {} bundles, not {}",
                                 seen.size(), signs));
  }
}

}  // namespace

std::vector<std::string> Mapping::good_names() const {
  std::vector<std::string> names;
  names.reserve(goods.size());
  for (const MappedIndex& good : goods) names.push_back(good.name);
  return names;
}

Mapping complete_mapping(Mapping mapping, const DataTable& table) {
  if (mapping.goods.empty()) take_generated_names(mapping, table);
  if (mapping.choice.empty()) mapping.choice = mapping.good_names();
  check_mapped_goods(mapping);
  check_mapped_choice(mapping);
  check_mapped_bundles(mapping);
  check_column_count("the common regressors", mapping.common.size(), 0);
  if (!mapping.period.empty() && mapping.person.empty()) {
    throw InputError("a panel needs a person column (--person) beside its period column");
  }
  if (mapping.repeated && (mapping.person.empty() || !mapping.period.empty())) {
    throw InputError(
        "--repeated needs a person column (--person), and takes the place of --period");
  }
  // A slip in one of these names would otherwise leave its column as it is, in silence.
  for (const auto* names : {&mapping.categorical, &mapping.numeric}) {
    for (const std::string& name : *names) table.at(name);
  }
  for (const auto& base : mapping.bases) table.at(base.first);
  return mapping;
}

}  // namespace bundlesim
