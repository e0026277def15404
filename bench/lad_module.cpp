// Lets R's DEoptim search the compiled LAD criterion, through .C. In pure R, thirty searches would
// take most of an hour.

#include <tbb/global_control.h>

#include <optional>

#include "bench/samples.hpp"
#include "estimators/first_stage/nadaraya_watson.hpp"
#include "estimators/lad/criterion.hpp"

namespace {
std::optional<bundlesim::LadCriterion> criterion;
}  // namespace

extern "C" void lad_prepare(const int* replication) {
  using namespace bundlesim;
  static const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const Sample sample = bench::sample_of("design1", 1000, *replication);
  const Regression regression(sample);
  criterion.emplace(sample, nadaraya_watson(regression, rule_of_thumb(regression, 4, 1.06)),
                    LadForm());
}

extern "C" void lad_value(const double* theta, double* value) {
  *value = criterion->value({theta, theta + 4});
}
