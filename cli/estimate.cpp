#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_estimate(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
