#include "plugins/scripts/spawn.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

namespace bundlesim::scripts {
namespace {

/// Pipes are numbered from here, so that placing one in a child never overwrites another.
constexpr int kFirstPipeNumber = 10;

/// HDF5 and MPI leave their descriptors to be inherited, and a child would then hold their locks.
/// macOS has a flag that closes all but those placed, and fails a spawn that closes one twice.
#ifdef POSIX_SPAWN_CLOEXEC_DEFAULT
constexpr short kCloseOtherDescriptors = POSIX_SPAWN_CLOEXEC_DEFAULT;
#else
constexpr short kCloseOtherDescriptors = 0;
#endif

std::vector<char*> pointers_to(std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

void arrange_descriptors(posix_spawn_file_actions_t& actions, const std::vector<int>& descriptors) {
  const int count = static_cast<int>(descriptors.size());
  for (int i = 0; i < count; ++i) {
    if (descriptors[i] < 0) {
      posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0);
    } else {
      posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
    }
  }
  if (kCloseOtherDescriptors != 0) return;
  std::error_code unlisted;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/fd", unlisted)) {
    const int number = std::stoi(entry.path().filename());
    if (number >= count) posix_spawn_file_actions_addclose(&actions, number);
  }
}

}  // namespace

Pipe make_pipe() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) == 0) {
    const Pipe low{Descriptor(ends[0]), Descriptor(ends[1])};
    const auto raised = [](const Descriptor& end) {
      return Descriptor(fcntl(end.get(), F_DUPFD_CLOEXEC, kFirstPipeNumber));
    };
    Pipe high{raised(low.reader), raised(low.writer)};
    if (high.reader.get() >= 0 && high.writer.get() >= 0) return high;
  }
  throw std::system_error(errno, std::generic_category(), "cannot open a pipe to a script");
}

pid_t spawn(std::vector<std::string> words, std::vector<std::string> settings,
            const std::vector<int>& descriptors, pid_t group) {
  std::erase_if(settings, [](const std::string& setting) {
    return std::getenv(setting.substr(0, setting.find('=')).c_str()) != nullptr;
  });
  for (char** setting = environ; *setting != nullptr; ++setting) settings.emplace_back(*setting);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  arrange_descriptors(actions, descriptors);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setpgroup(&attributes, group);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                            POSIX_SPAWN_SETSIGDEF | kCloseOtherDescriptors);
  pid_t child = 0;
  const int error = posix_spawn(&child, words.front().c_str(), &actions, &attributes,
                                pointers_to(words).data(), pointers_to(settings).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start " + words[0]);
  return child;
}

pid_t spawn_guard() {
  // Nothing is ever written to this pipe, and only this process holds the end for writing, so a
  // read returns exactly when the process ends. PR_SET_PDEATHSIG would follow the thread that
  // started a worker, and would miss the processes that a script starts.
  static const Pipe lifeline = make_pipe();
  return spawn({"/bin/sh", "-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"}, {},
               {lifeline.reader.get(), -1, -1}, 0);
}

}  // namespace bundlesim::scripts
