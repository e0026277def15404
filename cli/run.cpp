#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_run(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
