#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_check(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
