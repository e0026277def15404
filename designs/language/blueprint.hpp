#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "designs/language/limits.hpp"
#include "model/design.hpp"
#include "model/json.hpp"

namespace bundlesim {

class MarginalCache;
struct DataFile;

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
  /// "periods", "sign", "bundle_sign", "attrition", "observed" and "not_offered", where they are
  /// stated.
  Section settings;
  Design::Numbers constants;
  /// Those that came through "extends" and keep their value. One cannot remove them, so nothing
  /// need use them.
  std::set<std::string> inherited_constants;
  std::map<std::string, Section> variables;
  /// Those that an extended design listed as covariates. To list others in their place is no slip.
  std::set<std::string> former_covariates;
  Section covariates;
  Section coefficients;
  Section utility;
  Section truth;
  /// Empty, and null, unless variables come from a data file.
  Section data;
  std::shared_ptr<const DataFile> file;
  /// Its "extends", if it has one.
  std::optional<JsonNode> link;
  /// Shared by a design, its extensions and its variants with other constants.
  std::shared_ptr<MarginalCache> marginals;
};

/// The object laid over `base`, which is blank unless the object extends a design. The path of a
/// data file starts from `folder`.
Blueprint read_blueprint(const JsonNode& object, Blueprint base, const std::string& default_name,
                         const std::filesystem::path& folder);

/// The value of "periods" at the blueprint's constants, or 1 if it has none.
int stated_periods(const Blueprint& blueprint);

/// The blueprint as one JSON object, whatever the order, spacing and files it was written in.
/// A data file appears by its hash and its name, or if `located` its full path.
std::string canonical_text(const Blueprint& blueprint, bool located = false);

}  // namespace bundlesim
