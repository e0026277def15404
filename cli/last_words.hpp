#pragma once

#include <string>

namespace bundlesim::cli {

/// From now on Ctrl-C, SIGTERM and a hang-up print this on standard output before they end the
/// program. "" takes that back. For one thread to call.
void print_on_interrupt(std::string text);

}  // namespace bundlesim::cli
