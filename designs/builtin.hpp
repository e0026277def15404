#pragma once

#include "model/embedded.hpp"
#include "model/registry.hpp"

namespace bundlesim {

/// The files of designs/library.
std::span<const EmbeddedFile> builtin_design_files();

/// Cheap: each design is compiled when it is first used.
void add_builtin_designs(Registry<Design>& designs);

}  // namespace bundlesim
