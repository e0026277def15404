#pragma once

#include <string>
#include <utility>
#include <vector>

namespace bundlesim {

const char* build_version();
/// "unknown" outside a checkout. Ends in -dirty if the checkout had changes.
const char* build_commit();

/// What built and runs this program, as `Results::provenance` holds it.
std::vector<std::pair<std::string, std::string>> build_provenance();

}  // namespace bundlesim
