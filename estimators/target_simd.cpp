#include <algorithm>

#include "estimators/simd.hpp"
#include "model/text.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/target_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include <hwy/highway.h>

namespace bundlesim::HWY_NAMESPACE {

std::int64_t running_target() { return HWY_TARGET; }

}  // namespace bundlesim::HWY_NAMESPACE

#if HWY_ONCE
namespace bundlesim {
namespace {

HWY_EXPORT(running_target);

bool held = false;

/// What the processor has. Once a target is held, Highway tells only of that.
std::int64_t processor_targets() {
  static const std::int64_t all = hwy::SupportedTargets();
  return all;
}

/// Each target is a bit, and the better ones are the lower.
std::vector<std::int64_t> usable_targets() {
  std::vector<std::int64_t> targets;
  for (std::int64_t left = processor_targets() & HWY_TARGETS; left != 0; left &= left - 1)
    targets.push_back(left & -left);
  return targets;
}

std::string target_name(std::int64_t target) {
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

std::string plain_name(std::string name) {
  std::erase(name, '-');
  return lower_case(name);
}

}  // namespace

std::string simd_target() { return target_name(HWY_DYNAMIC_DISPATCH(running_target)()); }

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  std::ranges::transform(usable_targets(), std::back_inserter(names), target_name);
  return names;
}

bool hold_simd_target(const std::string& name) {
  for (const std::int64_t target : usable_targets()) {
    if (plain_name(target_name(target)) != plain_name(name)) continue;
    // The worse targets stay, for Highway's sort, which may lack this one. DisableTargets will not
    // do: in 1.0.3 the next query of the targets sends the kernels back to the best.
    const std::int64_t allowed = processor_targets() & ~(target - 1);
    hwy::SetSupportedTargetsForTest(allowed);
    hwy::GetChosenTarget().Update(allowed);
    held = true;
    return true;
  }
  return false;
}

bool simd_is_held() { return held; }

}  // namespace bundlesim
#endif
