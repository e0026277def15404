#pragma once

#include <memory>
#include <string>
#include <vector>

#include "sim/study.hpp"
#include "store/census.hpp"

/// Stored fits may come from a release whose estimators were not quite those of this one.
namespace bundlesim {

using Estimators = std::vector<std::shared_ptr<const Estimator>>;

/// Each once.
Estimators estimators_of(const Study& study);

OptionDefaults option_defaults(const Estimators& estimators);

struct RevisionNotes {
  /// One for each estimator with fits of another revision than the present, or with mixed cells.
  std::vector<std::string> warnings;
  /// Whether some fits are of an older revision, which a run can replace.
  bool outdated = false;
};

RevisionNotes revision_notes(const Census& census, const Estimators& present);

}  // namespace bundlesim
