#include "cli/run_signals.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>

#include "sim/steps.hpp"

namespace bundlesim::cli {
namespace {

constexpr std::array kStopSignals{SIGINT, SIGTERM, SIGHUP};

std::atomic<bool> stop_signalled = false;
std::array<struct sigaction, NSIG> former_actions;

void note_stop(int /*signal*/) { stop_signalled = true; }

/// Allocates nothing, since the heap may be what broke.
void note_crash(int signal) {
  if (const StepUnderWay& step = step_under_way(); step.cell != nullptr) {
    std::array<char, 1024> text{};
    const std::string_view culprit =
        step.drawing ? "the design" : std::string_view(step.cell->label);
    const auto written = fmt::format_to_n(
        text.data(), text.size(),
        "\nbundlesim: {} crashed in replication {} of {}, n = {}. What was saved is safe, and the "
        "same command goes on from there.\n",
        culprit, step.replication, step.cell->design, step.cell->n);
    [[maybe_unused]] const auto ignored =
        ::write(STDERR_FILENO, text.data(), std::min(written.size, text.size()));
  }
  sigaction(signal, &former_actions[signal], nullptr);
  std::raise(signal);
}

void handle_signal(int signal, void (*handler)(int), int flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = flags;
  sigaction(signal, &action, &former_actions[signal]);
}

}  // namespace

void catch_run_signals() {
  for (const int signal : kStopSignals) {
    handle_signal(signal, note_stop, SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
  }
  if (former_actions[SIGHUP].sa_handler == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // Under nohup.
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    handle_signal(signal, note_crash, SA_ONSTACK);
  }
}

void release_stop_signals() {
  for (const int signal : kStopSignals) sigaction(signal, &former_actions[signal], nullptr);
}

bool stop_requested() { return stop_signalled; }

}  // namespace bundlesim::cli
