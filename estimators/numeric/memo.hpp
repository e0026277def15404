#pragma once

#include <map>

namespace bundlesim {

/// The entry for `key`, made on first use, so that grid points that need the same work share it.
template <class Key, class T, class Make>
T& remembered(std::map<Key, T>& memo, const Key& key, const Make& make) {
  auto entry = memo.find(key);
  if (entry == memo.end()) entry = memo.emplace(key, make()).first;
  return entry->second;
}

}  // namespace bundlesim
