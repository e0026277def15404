#include "cli/last_words.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <forward_list>
#include <string_view>
#include <utility>

namespace bundlesim::cli {
namespace {

std::atomic<const std::string*> last_words = nullptr;
std::atomic_flag last_words_begun;

void say_last_words(int signal) {
  // A second signal, which another thread may take, must not cut the text short.
  if (last_words_begun.test_and_set()) return;
  if (const std::string* words = last_words) {
    if (isatty(STDERR_FILENO) != 0) {
      [[maybe_unused]] const auto ignored = ::write(STDERR_FILENO, "\n", 1);
    }
    for (std::string_view rest = *words; !rest.empty();) {
      const auto written = ::write(STDOUT_FILENO, rest.data(), rest.size());
      if (written <= 0) break;
      rest.remove_prefix(written);
    }
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void print_on_interrupt(std::string text) {
  if (text.empty()) {
    last_words = nullptr;
    while (last_words_begun.test()) pause();  // The program is about to end.
    return;
  }
  // None is freed, since a handler may be reading it.
  static std::forward_list<std::string> texts;
  last_words = &texts.emplace_front(std::move(text));
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, say_last_words) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

}  // namespace bundlesim::cli
