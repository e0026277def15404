#pragma once

#include <compare>
#include <functional>
#include <string>
#include <vector>

#include "estimators/first_stage/network.hpp"
#include "estimators/numeric/kernel.hpp"
#include "model/fit.hpp"
#include "model/options.hpp"

namespace bundlesim {

std::vector<OptionSpec> first_stage_options();

/// The options that the chosen method uses. The others keep their defaults, so that grid points
/// with the same first stage compare equal. A tuning of 0 is chosen by cross-validation.
struct FirstStageSettings {
  enum class Method { kKernel, kNeighbours, kNetwork };

  Method method = Method::kKernel;
  int order = 0;
  KernelFamily family = KernelFamily::kGaussian;
  double bandwidth = 0;
  int neighbours = 0;
  NetworkSettings network;
  /// Of the kernel and the neighbours.
  Scale scale = Scale::kSd;

  auto operator<=>(const FirstStageSettings&) const = default;
};

FirstStageSettings read_first_stage(const Options& options, const Layout& layout);

/// A first stage whose tuning is settled on one sample. Bootstrap draws keep that tuning, since
/// their repeated people would defeat cross-validation.
struct FirstStage {
  /// The choice probabilities or, in a panel, their differences.
  std::function<Eigen::MatrixXd(const Regression&, const Stream&)> fit;
  std::vector<Diagnostic> tuning;
};

FirstStage tune_first_stage(const FirstStageSettings& settings, const Regression& regression,
                            const Stream& stream);

}  // namespace bundlesim
