#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_report(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
