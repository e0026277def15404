#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sim/plan.hpp"
#include "sim/task.hpp"
#include "store/rows.hpp"

/// What the ranks of a job tell one another. They run one program on one kind of processor.
namespace bundlesim {

/// From rank 0: the answer to a request, or the end.
struct Assignment {
  std::vector<Task> tasks;
  bool dismissed = false;
};

/// To rank 0.
struct Delivery {
  enum class State : std::uint8_t { kWorking, kInterrupted, kBadInput, kFailed, kLeaving };

  State state = State::kWorking;
  /// Of kBadInput and kFailed.
  std::string cause{};
  std::uint64_t fingerprint = 0;
  /// The tasks that it asks for. It asks again only once it has an answer.
  std::uint32_t wants = 0;
  FitBatch fits{};
};

/// Equal on ranks that have read the same study with the same build.
std::uint64_t plan_fingerprint(const Plan& plan);

std::string encode(const Assignment& assignment);
std::string encode(const Delivery& delivery);
Assignment decode_assignment(const std::string& bytes);
Delivery decode_delivery(const std::string& bytes);

}  // namespace bundlesim
