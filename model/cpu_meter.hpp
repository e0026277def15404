#pragma once

#include <atomic>
#include <cstdint>

namespace bundlesim {

/// Adds up the CPU time of one piece of work, over all the threads that take part in it.
class CpuMeter {
 public:
  /// While it lives, the calling thread's time goes to the meter. It does nothing if the meter is
  /// null, or has this thread's time already.
  class Charge {
   public:
    explicit Charge(CpuMeter* meter);
    Charge(const Charge&) = delete;
    Charge& operator=(const Charge&) = delete;
    ~Charge();

   private:
    CpuMeter* meter_;
    CpuMeter* outer_;
    std::int64_t start_ = 0;
  };

  /// The meter to which the calling thread's time goes, or null.
  static CpuMeter* current();
  /// Adds to that meter, if any, what another process spent on the work.
  static void add_outside(double seconds);

  double seconds() const { return 1e-9 * static_cast<double>(nanoseconds_); }

 private:
  std::atomic<std::int64_t> nanoseconds_ = 0;
};

}  // namespace bundlesim
