#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/design.hpp"
#include "model/error.hpp"
#include "model/estimator.hpp"

namespace bundlesim {

/// Designs or estimators by name, built-ins and plugins alike, in the order they were added.
template <class T>
class Registry {
 public:
  using Entry = std::shared_ptr<const T>;

  /// `kind` is the word for an entry in messages.
  explicit Registry(std::string kind) : kind_(std::move(kind)) {}

  /// Throws InputError if the name is taken.
  void add(Entry entry) {
    if (find(entry->name())) {
      throw InputError("the " + kind_ + " name '" + entry->name() + "' is already taken");
    }
    entries_.push_back(std::move(entry));
  }

  /// Null if there is none.
  Entry find(const std::string& name) const {
    for (const Entry& entry : entries_) {
      if (entry->name() == name) return entry;
    }
    return nullptr;
  }

  /// Throws InputError at `place`, with the nearest name, if there is none.
  Entry at(const std::string& name, const std::string& place) const {
    if (Entry entry = find(name)) return entry;
    throw InputError(place, unknown_name(kind_, name, names()));
  }

  std::vector<std::string> names() const {
    std::vector<std::string> result;
    result.reserve(entries_.size());
    for (const Entry& entry : entries_) result.push_back(entry->name());
    return result;
  }

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::string kind_;
  std::vector<Entry> entries_;
};

/// Everything that a study can name.
struct Catalog {
  Registry<Design> designs{"design"};
  Registry<Estimator> estimators{"estimator"};
};

}  // namespace bundlesim
