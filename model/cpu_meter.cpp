#include "model/cpu_meter.hpp"

#include <cmath>
#include <ctime>

namespace bundlesim {
namespace {

thread_local CpuMeter* current_meter = nullptr;

std::int64_t thread_nanoseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::int64_t{time.tv_sec} * 1'000'000'000 + time.tv_nsec;
}

}  // namespace

CpuMeter::Charge::Charge(CpuMeter* meter)
    : meter_(meter == current_meter ? nullptr : meter), outer_(current_meter) {
  if (meter_ == nullptr) return;
  current_meter = meter_;
  start_ = thread_nanoseconds();
}

CpuMeter::Charge::~Charge() {
  if (meter_ == nullptr) return;
  meter_->nanoseconds_ += thread_nanoseconds() - start_;
  current_meter = outer_;
}

CpuMeter* CpuMeter::current() { return current_meter; }

void CpuMeter::add_outside(double seconds) {
  if (current_meter != nullptr) current_meter->nanoseconds_ += std::llround(1e9 * seconds);
}

}  // namespace bundlesim
