#include "sim/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "model/outside_code.hpp"
#include "model/sample.hpp"
#include "numerics/parse.hpp"

namespace bundlesim {
namespace {

/// What a design holds beside the sample that it draws, block by block.
constexpr std::size_t kDrawingBytes = 5 << 20;

/// The tightest limit of this process's control groups and their parents, in version 1 or 2.
std::size_t cgroup_limit() {
  std::size_t limit = SIZE_MAX;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::/");
    if (!unified && line.find(":memory:/") == std::string::npos) continue;
    const std::string root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* name = unified ? "memory.max" : "memory.limit_in_bytes";
    for (std::filesystem::path group = line.substr(line.find('/'));; group = group.parent_path()) {
      std::size_t bytes = 0;
      if (std::ifstream(root / group.relative_path() / name) >> bytes) {
        limit = std::min(limit, bytes);
      }
      if (!group.has_relative_path()) break;
    }
  }
  return limit;
}

struct MemoryBudget {
  std::size_t bytes = SIZE_MAX;
  /// What a user would change to raise it.
  const char* source = "--memory";
};

/// Three quarters of what the process's own limits leave it. The rest is for threads and results.
MemoryBudget ulimit_budget() {
  constexpr std::size_t kRunnerBytes = 16 << 20;
  // In pages: the address space first, and the data sixth.
  std::array<std::size_t, 6> held{};
  std::ifstream usage("/proc/self/statm");
  for (std::size_t& pages : held) usage >> pages;
  MemoryBudget budget;
  const auto heed = [&](auto resource, std::size_t pages, const char* source) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return;
    const std::size_t used = pages * sysconf(_SC_PAGESIZE) + kRunnerBytes;
    const std::size_t bytes = limit.rlim_cur > used ? (limit.rlim_cur - used) / 4 * 3 : 0;
    if (bytes < budget.bytes) budget = {bytes, source};
  };
  heed(RLIMIT_AS, held[0], "under ulimit -v");
  heed(RLIMIT_DATA, held[5], "under ulimit -d");
  return budget;
}

std::size_t sample_bytes(const Layout& layout, std::int64_t people) {
  return bytes_with_copies(layout, people, 1, kDrawingBytes);
}

/// Of the entry that needs most.
std::size_t fit_bytes(const Experiment& experiment, std::int64_t people) {
  std::size_t bytes = 0;
  for (const EstimatorEntry& entry : experiment.entries) {
    bytes =
        std::max(bytes, entry.estimator->memory(experiment.design->layout(), people, entry.grid));
  }
  return bytes;
}

/// The bytes of one sample and one fit. Throws InputError if they exceed the budget.
std::size_t require_room(const Experiment& experiment, const MemoryBudget& allowed) {
  const std::size_t budget = allowed.bytes;
  const auto need = [&](std::int64_t people) {
    const std::size_t sample = sample_bytes(experiment.design->layout(), people);
    return sample + std::min(fit_bytes(experiment, people), SIZE_MAX - sample);
  };
  if (need(experiment.n) <= budget) return need(experiment.n);
  int largest = 0;
  for (int step = 1 << 29; step > 0; step /= 2) {
    if (largest + step < experiment.n && need(largest + step) <= budget) largest += step;
  }
  throw InputError(
      experiment.place,
      fmt::format(
          "n = {} needs about {}, and the memory budget ({}) is {}; {}", experiment.n,
          memory_text(need(experiment.n)), allowed.source, memory_text(budget),
          largest < kMinPeople ? "no sample would fit" : fmt::format("n = {} would fit", largest)));
}

}  // namespace

std::size_t default_memory_budget(int processes) {
  const std::size_t machine = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  return std::min(std::min(machine, cgroup_limit()) / 4 * 3 / processes, ulimit_budget().bytes);
}

std::size_t parse_memory(const std::string& text, const std::string& place) {
  const auto [number, length] = leading_number(text);
  std::string unit = text.substr(length);
  std::erase(unit, ' ');
  std::ranges::transform(unit, unit.begin(), [](unsigned char c) { return std::toupper(c); });
  const std::size_t power = unit.empty() ? unit.npos : std::string_view("KMGT").find(unit[0]);
  if (length > 0 && power != unit.npos &&
      (unit.size() == 1 || unit.substr(1) == "B" || unit.substr(1) == "IB")) {
    const double bytes = std::ldexp(number, 10 * static_cast<int>(power + 1));
    if (bytes >= 1 && bytes < 0x1p62) return static_cast<std::size_t>(bytes);
  }
  throw InputError(place, fmt::format("expected a size such as 512M or 4G, found '{}'", text));
}

std::string memory_text(std::size_t bytes) {
  auto size = static_cast<double>(bytes);
  for (const char* unit : {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"}) {
    if (size < 999.5) return fmt::format("{:.3g} {}", size, unit);
    size /= 1024;
  }
  return fmt::format("{:.3g} EiB", size);
}

Concurrency concurrency_within(const Study& study, int threads, std::size_t budget) {
  // A thread's stack and buffers, at some 8 MiB, must fit in half of what the budget leaves.
  constexpr std::size_t kBudgetOfThread = 48 << 20;
  MemoryBudget allowed = ulimit_budget();
  threads = static_cast<int>(std::clamp<std::size_t>(allowed.bytes / kBudgetOfThread, 1, threads));
  // The default budget is an earlier look at the same limit, and so about equal.
  if (budget < allowed.bytes / 8 * 7) allowed.source = MemoryBudget().source;
  budget = allowed.bytes = std::min(budget, allowed.bytes);

  std::size_t sample = 1;
  std::size_t both = 1;
  for (const Experiment& experiment : study.experiments) {
    both = std::max(both, require_room(experiment, allowed));
    try {
      check_sample_size(experiment.design->layout(), experiment.n);
    } catch (const InputError& cause) {
      throw InputError(experiment.place, cause.what());
    }
    sample = std::max(sample, sample_bytes(experiment.design->layout(), experiment.n));
  }
  const std::size_t fits = std::min<std::size_t>(threads, budget / both);
  // Spare samples let a thread go on while another still holds the last fit of an earlier one.
  const std::size_t spare = std::min(fits - 1, (budget - fits * both) / sample);
  return {threads, static_cast<int>(fits), static_cast<int>(fits + spare),
          fits * both + spare * sample, budget};
}

}  // namespace bundlesim
