#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_replay(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
