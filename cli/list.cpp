#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_list(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
