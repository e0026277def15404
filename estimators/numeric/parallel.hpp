#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include "model/cpu_meter.hpp"

/// TBB's loops, with the time of any thread that helps counted as the fit's. Estimators use no
/// others.
namespace bundlesim {

template <class Body>
auto metered(const Body& body) {
  return [&body, meter = CpuMeter::current()](const auto& part) {
    const CpuMeter::Charge charge(meter);
    body(part);
  };
}

template <class Index, class Body>
void in_parallel(const tbb::blocked_range<Index>& range, const Body& body) {
  tbb::parallel_for(range, metered(body));
}

template <class Index, class Body>
void in_parallel(Index first, Index end, Index step, const Body& body) {
  tbb::parallel_for(first, end, step, metered(body));
}

template <class Index, class Body>
void in_parallel(Index first, Index end, const Body& body) {
  in_parallel(first, end, Index{1}, body);
}

}  // namespace bundlesim
