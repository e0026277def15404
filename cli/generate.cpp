#include "cli/commands.hpp"

namespace bundlesim::cli {

void add_generate(CLI::App& /*app*/) {}

}  // namespace bundlesim::cli
