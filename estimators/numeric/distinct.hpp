#pragma once

#include <map>
#include <vector>

namespace bundlesim {

/// Which items of a list are equal, so that the grid points that need the same work share it.
struct Distinct {
  /// For each kind, the first item of that kind.
  std::vector<int> first;
  /// For each item, its kind.
  std::vector<int> kind;

  int kinds() const { return static_cast<int>(first.size()); }
};

/// Sorts items 0, …, count − 1 into kinds by `key(item)`.
template <class Key>
Distinct distinct(std::size_t count, const Key& key) {
  Distinct result;
  std::map<decltype(key(0)), int> seen;
  for (int item = 0; item < static_cast<int>(count); ++item) {
    const auto [entry, fresh] = seen.emplace(key(item), result.kinds());
    if (fresh) result.first.push_back(item);
    result.kind.push_back(entry->second);
  }
  return result;
}

}  // namespace bundlesim
