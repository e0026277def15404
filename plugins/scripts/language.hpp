#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "model/embedded.hpp"
#include "plugins/scripts/process.hpp"

namespace bundlesim {

/// The files of scripts/workers/.
std::span<const EmbeddedFile> worker_sources();

namespace scripts {

struct Language {
  std::string name;
  /// In lower case, with the dot.
  std::string extension;
  /// What a worker needs, for messages.
  std::string requirement;
  /// The environment variable that chooses the interpreter.
  std::string variable;
  /// What to look for on the path.
  std::vector<std::string> programs;
  /// The arguments that run the source in $BUNDLESIM_WORKER, and that source's name.
  std::vector<std::string> arguments;
  std::string worker;
};

/// By the file's extension. Null if it is not a script's.
const Language* language_of(const std::filesystem::path& script);

/// A worker that has greeted us, and has yet to load a script.
struct Worker {
  std::unique_ptr<Process> process;
  std::string interpreter;
  /// Of the language and its libraries.
  std::string versions;
};

/// With the interpreter `chosen`; if that is "", with that of the language's variable, or else the
/// first on the path that can serve. Throws InputError with what was tried and what to do.
Worker start_worker(const Language& language, const std::string& chosen);

}  // namespace scripts
}  // namespace bundlesim
