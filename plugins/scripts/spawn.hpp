#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "plugins/scripts/process.hpp"

namespace bundlesim::scripts {

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

Pipe make_pipe();

/// Starts a program in a process group, or in a new one if `group` is 0. Its descriptor i is our
/// `descriptors[i]`, or /dev/null for -1, and it has no others.
pid_t spawn(std::vector<std::string> words, std::vector<std::string> settings,
            const std::vector<int>& descriptors, pid_t group);

/// Starts a process that leads a new group, and kills that group when this process ends in any way.
pid_t spawn_guard();

}  // namespace bundlesim::scripts
