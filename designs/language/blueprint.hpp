#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "designs/language/limits.hpp"
#include "model/design.hpp"
#include "model/json.hpp"

namespace bundlesim {

class MarginalCache;

/// The members of an object, each from whichever file set it last.
struct Section {
  /// Where to report what is missing. Set in every section of a Blueprint that was read.
  std::optional<JsonNode> node;
  std::map<std::string, JsonNode> members;

  const JsonNode* find(const std::string& key) const;
  const JsonNode& at(const std::string& key) const;
  void allow_keys(const std::vector<std::string>& keys, std::string_view kind = "key") const;
  /// Lays an object's members over these. A null removes one, which must be there.
  void overlay(const JsonNode& object);
};

/// A design as written, with "extends" applied and its formulas not yet read.
struct Blueprint {
  std::string name;
  std::string description;
  int goods = 2;
  int periods = 1;
  Design::Numbers constants;
  std::map<std::string, Section> variables;
  Section covariates;
  Section coefficients;
  Section utility;
  /// Its "extends", if it has one.
  std::optional<JsonNode> link;
  /// Shared by a design, its extensions and its variants with other constants.
  std::shared_ptr<MarginalCache> marginals;
};

/// The object laid over `base`, which is blank unless the object extends a design.
Blueprint read_blueprint(const JsonNode& object, Blueprint base, const std::string& default_name);

/// The blueprint as one JSON object, whatever the order, spacing and files it was written in.
std::string canonical_text(const Blueprint& blueprint);

}  // namespace bundlesim
