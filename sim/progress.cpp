#include "sim/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <ostream>

namespace bundlesim {
namespace {

constexpr const char* kClearLine = "\r\x1b[K";
constexpr std::size_t kBarWidth = 24;

}  // namespace

std::string count_text(std::int64_t count) { return fmt::format("{}", fmt::group_digits(count)); }

std::string duration_text(double seconds) {
  const std::int64_t whole = std::llround(seconds);
  if (whole < 10) return fmt::format("{:.1f} s", seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

std::string failures_of_machine(std::int64_t fits) {
  return fmt::format(
      "{} fit{} failed for lack of time or memory, or with a killed worker. The next run tries {} "
      "again.",
      count_text(fits), fits == 1 ? "" : "s", fits == 1 ? "it" : "them");
}

bool stderr_takes_a_bar() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || terminal != std::string("dumb"));
}

bool Progress::is_due(double seconds) {
  const double pause = terminal_ ? 0.2 : std::clamp(last_shown_ / 4, 10.0, 600.0);
  if (log_ == nullptr || seconds < last_shown_ + pause) return false;
  last_shown_ = seconds;
  return true;
}

void Progress::update(std::int64_t done, std::int64_t total, double seconds) {
  if (total <= 0 || !is_due(seconds)) return;
  std::string detail = fmt::format("  {} of {} fits", count_text(done), count_text(total));
  if (done > 0 && seconds >= 1) {
    detail += "  ETA " + duration_text(seconds * static_cast<double>(total - done) / done);
  }
  show(static_cast<int>(100 * done / total), detail);
}

void Progress::advance(double share, double seconds) {
  if (is_due(seconds)) show(static_cast<int>(100 * share), "  after " + duration_text(seconds));
}

void Progress::show(int percent, const std::string& detail) {
  std::string line = fmt::format("{:3}%{}", percent, detail);
  if (terminal_) {
    const std::string filled(kBarWidth * percent / 100, '#');
    line = fmt::format("{}[{:<{}}] {}", kClearLine, filled, kBarWidth, line);
  } else {
    line += '\n';
  }
  bar_shown_ = terminal_;
  *log_ << line << std::flush;
}

void Progress::say(const std::string& line) {
  if (log_ == nullptr) return;
  clear();
  *log_ << line + '\n' << std::flush;
}

void Progress::clear() {
  if (bar_shown_) *log_ << kClearLine << std::flush;
  bar_shown_ = false;
}

}  // namespace bundlesim
