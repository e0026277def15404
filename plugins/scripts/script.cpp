#include "plugins/scripts/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <utility>

#include "model/cpu_meter.hpp"
#include "model/error.hpp"
#include "model/inputs.hpp"
#include "model/outside_code.hpp"
#include "model/text.hpp"
#include "plugins/scripts/load.hpp"

namespace bundlesim {
namespace scripts {
namespace {

constexpr std::size_t kMostScriptBytes = std::size_t{256} << 20;
constexpr double kSecondsToLoad = 3600;

std::atomic<std::chrono::steady_clock::rep> ticks_in_calls = 0;

const Language& known_language(const std::filesystem::path& path) {
  if (const Language* language = language_of(path)) return *language;
  throw InputError(path.string(), "the name of a script must end in .py or .R");
}

/// Libraries read these too, and they are nobody's input.
bool is_system_file(std::string_view path) {
  const auto starts = [&](const char* folder) { return path.starts_with(folder); };
  const auto holds = [&](const char* folder) { return path.find(folder) != path.npos; };
  return std::ranges::any_of(std::array{"/dev/", "/etc/", "/proc/", "/sys/", "/usr/share/"},
                             starts) ||
         std::ranges::any_of(std::array{"/.cache/", "/.config/", "/__pycache__/"}, holds);
}

}  // namespace

Script::Script(std::filesystem::path path, const std::string& interpreter)
    : path_(std::move(path)),
      language_(known_language(path_)),
      text_(decode_text(read_bytes(path_, kMostScriptBytes), path_.string())) {
  path_ = absolute(path_);
  const auto start = std::chrono::steady_clock::now();
  Worker worker = start_worker(language_, interpreter);
  defined_ = load_into(worker);
  footprint_.seconds_to_start =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  hash_ = hash_of(defined_);
  interpreter_ = worker.interpreter;
  versions_ = worker.versions;
  idle_.push_back(std::move(worker.process));
}

Script::~Script() { retire_workers(); }

void Script::retire_workers() const {
  const std::scoped_lock lock(mutex_);
  for (const auto& worker : idle_) worker->hang_up();
  for (const auto& worker : idle_) footprint_.bytes = std::max(footprint_.bytes, worker->end());
  idle_.clear();
}

Footprint Script::footprint() const {
  const std::scoped_lock lock(mutex_);
  return footprint_;
}

/// Throws WorkerLost.
Outcome Script::exchange(Process& worker, const Request& request, double seconds) const {
  worker.begin(seconds);
  request.send(worker);
  Returned reply = receive(worker);
  Outcome outcome{.printed = worker.printed()};
  const std::scoped_lock lock(mutex_);
  for (Returned& part : reply.members) {
    if (part.name == "error") outcome.failure = one_line(part.text);
    if (part.name == "out of memory") outcome.by_machine = true;
    if (part.name == "warning") outcome.warnings.push_back(one_line(part.text));
    if (part.name == "seconds" && part.is_number()) CpuMeter::add_outside(part.numbers.front());
    if (part.name == "package") footprint_.packages.insert(one_line(part.text));
    if (part.name == "file" && !is_system_file(part.text)) {
      if (footprint_.files.insert(part.text).second) note_input(part.text);
    }
    if (part.name == "value") outcome.value = std::move(part);
  }
  return outcome;
}

void Script::require_function(const std::string& signature) const {
  const Returned* function = defined(signature.substr(0, signature.find('(')));
  if (function == nullptr || function->text != "a function") {
    throw InputError(fmt::format("{} does not define the function {}", file_name(), signature));
  }
}

Returned Script::load_into(Worker& worker) const {
  Request request("load");
  request.add_text("path", path_.string());
  request.add_text("text", text_);
  // What a script draws as it loads is then the same in every worker.
  request.add_seed(Stream(0, "", 0, 0));
  Outcome outcome;
  try {
    outcome = exchange(*worker.process, request, kSecondsToLoad);
  } catch (const WorkerLost& lost) {
    outcome.failure = fmt::format("{} {}", file_name(), lost.what());
  }
  if (outcome.failure.empty()) return std::move(outcome.value);
  throw InputError(fmt::format("{} (while {} loaded it)", outcome.failure, worker.interpreter));
}

std::string Script::hash_of(const Returned& loaded) const {
  // By content alone, so that a study can move.
  std::multiset<std::uint64_t> others;
  if (const Returned* files = loaded.find("files")) {
    for (const std::string& file : lines_of(files->text)) {
      others.insert(hash_text(read_bytes(file, kMostScriptBytes)));
    }
  }
  std::string all = text_;
  for (const std::uint64_t other : others) all += fmt::format("\n{:016x}", other);
  return fmt::format("{:016x}", hash_text(all));
}

std::unique_ptr<Process> Script::take_worker() const {
  for (const std::scoped_lock lock(mutex_); !idle_.empty();) {
    std::unique_ptr<Process> worker = std::move(idle_.back());
    idle_.pop_back();
    if (worker->running()) return worker;
  }
  Worker worker = start_worker(language_, interpreter_);
  if (hash_of(load_into(worker)) != hash_) {
    throw InputError(fmt::format("a file that {} loads has changed during the run", file_name()));
  }
  return std::move(worker.process);
}

Outcome Script::call(const Request& request, double time_limit) const {
  for (bool again = false;; again = true) {
    std::unique_ptr<Process> worker = take_worker();
    const auto start = std::chrono::steady_clock::now();
    try {
      Outcome outcome = exchange(*worker, request, time_limit);
      ticks_in_calls += (std::chrono::steady_clock::now() - start).count();
      // One that ran out of memory may hold on to it.
      if (outcome.by_machine) return outcome;
      const std::scoped_lock lock(mutex_);
      idle_.push_back(std::move(worker));
      return outcome;
    } catch (const WorkerLost& lost) {
      ticks_in_calls += (std::chrono::steady_clock::now() - start).count();
      // A job that is cancelled must not store the fits under way as failures.
      if (lost.cause == WorkerLost::Cause::kAskedToEnd && !again) continue;
      return {.failure = fmt::format("{} {}", file_name(), lost.what()),
              .printed = worker->printed(),
              .by_machine = lost.cause != WorkerLost::Cause::kScript};
    }
  }
}

}  // namespace scripts

double seconds_in_scripts() {
  const std::chrono::steady_clock::duration ticks(scripts::ticks_in_calls.load());
  return std::chrono::duration<double>(ticks).count();
}

}  // namespace bundlesim
