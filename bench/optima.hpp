#pragma once

#include <string>

namespace bundlesim::bench {

/// For each estimator in two results files of the same samples, prints how today's criteria, RMSEs
/// and intervals compare with the earlier ones.
void print_optima(const std::string& earlier_file, const std::string& todays_file);

}  // namespace bundlesim::bench
