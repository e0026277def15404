#include "estimators/builtin.hpp"

#include "estimators/lad/lad.hpp"
#include "estimators/logit/logit.hpp"
#include "estimators/matching/matching_estimator.hpp"
#include "estimators/pairwise/pairwise.hpp"
#include "estimators/probit/probit.hpp"

namespace bundlesim {

void add_builtin_estimators(Registry<Estimator>& registry) {
  for (const auto make :
       {make_mrc, make_ms, make_lad, make_logit, make_clogit, make_pairwise, make_probit}) {
    registry.add(make());
  }
}

}  // namespace bundlesim
