#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/embedded.hpp"
#include "sim/study.hpp"

namespace bundlesim {

/// The files of studies/, by name.
std::span<const EmbeddedFile> shipped_studies();

std::vector<std::string> shipped_study_names();

/// Throws InputError at `place`, with the nearest name, if there is none.
Study load_shipped_study(const std::string& name, const std::string& place,
                         const std::vector<std::string>& plugins = {});

}  // namespace bundlesim
