#pragma once

#include <Eigen/Core>
#include <span>
#include <string>
#include <vector>

/// What defeats identification, as far as a trial sample can show it. Each function appends to
/// `warnings`.
namespace bundlesim {

class Population;
struct Process;
struct Sample;

void warn_of_rare_choices(const std::vector<double>& shares, std::vector<std::string>& warnings);

/// A discrete first regressor, a wrong "discrete" mark, no variation, and collinearity.
void warn_of_covariates(const Sample& sample, std::vector<std::string>& warnings);

/// A utility that falls with its index, as it does where η < 0, or that ignores it.
void warn_of_utilities(const Process& process, const Population& population,
                       std::vector<std::string>& warnings);

inline std::span<const double> column_of(const Eigen::MatrixXd& x, int column) {
  return {x.col(column).data(), static_cast<std::size_t>(x.rows())};
}

/// The values less the mean of their group of consecutive rows. Exactly 0 in a constant group.
Eigen::VectorXd deviations(std::span<const double> values, std::size_t group);

}  // namespace bundlesim
