#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_reproduce(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
