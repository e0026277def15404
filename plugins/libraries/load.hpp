#pragma once

#include <filesystem>

#include "model/registry.hpp"

namespace bundlesim {

/// Adds the designs and estimators of a shared library, which stays loaded until the process ends.
/// Naming a library twice is harmless. Throws InputError with the path and the cause.
void load_plugin(const std::filesystem::path& path, Catalog& catalog);

}  // namespace bundlesim
