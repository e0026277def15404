#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/embedded.hpp"
#include "sim/study.hpp"

namespace bundlesim {

/// The files of studies/, by name.
BUNDLESIM_API std::span<const EmbeddedFile> shipped_studies();

BUNDLESIM_API std::vector<std::string> shipped_study_names();

/// Throws InputError at `place`, with the nearest name, if there is none.
BUNDLESIM_API Study load_shipped_study(const std::string& name, const std::string& place,
                                       const std::vector<std::string>& plugins = {});

/// The options of the first entry of the study `recommended` for this estimator and this kind of
/// sample, a cross-section or a panel. Empty if it has none.
BUNDLESIM_API std::optional<std::map<std::string, Value>> recommended_options(
    const Estimator& estimator, const Layout& layout);

}  // namespace bundlesim
