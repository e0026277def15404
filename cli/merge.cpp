#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_merge(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
