#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "applied/estimation.hpp"

namespace bundlesim {

/// A design calibrated to a data set, the regressors that it draws from, and a study of it.
class CalibrationFiles {
 public:
  /// NAME.json gives NAME_regressors.csv and NAME_study.json beside it. Throws InputError if the
  /// name ends otherwise, or if any of the three exists, cannot be made, or is among the
  /// `others` that are about to be written.
  CalibrationFiles(std::filesystem::path design, const std::vector<std::string>& others);

  const std::filesystem::path& design() const { return design_; }
  const std::filesystem::path& regressors() const { return regressors_; }
  const std::filesystem::path& study() const { return study_; }

  /// Writes all three or none. The study fits each method, most also at half and twice their
  /// bandwidths. Returns the largest gap between a choice's share in the data and in a draw from
  /// the design.
  double write(const Dataset& data, const Estimation& estimation,
               const std::vector<Method>& methods) const;

 private:
  std::filesystem::path design_;
  std::filesystem::path regressors_;
  std::filesystem::path study_;
};

}  // namespace bundlesim
