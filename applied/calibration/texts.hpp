#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "applied/estimation.hpp"

/// What the files of a calibrated design say.
namespace bundlesim {

struct DesignTexts {
  Json design;
  /// As CSV.
  std::string regressors;
  /// See `box_widening`.
  double widening = 1;
};

DesignTexts design_texts(Dataset data, Estimation estimation, const std::string& regressors_file);

Json calibrated_study(const Estimation& estimation, const std::string& design_file,
                      const std::vector<Method>& methods, double widening);

}  // namespace bundlesim
