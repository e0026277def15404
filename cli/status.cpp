#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_status(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
