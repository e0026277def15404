#pragma once

#include <compare>

#include "estimators/first_stage/regression.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// Networks trained on the squared error by full-batch Rprop+, from N(0, 1) weights, until no
/// derivative exceeds the threshold or the epochs are over. These are the defaults of R's
/// neuralnet.
struct NetworkSettings {
  enum class Outputs {
    kSeparate,    ///< A network for each choice and period.
    kPeriod,      ///< One for each period, with an output for each choice.
    kDifference,  ///< One, for the differences between the periods.
    kChange,      ///< One for each choice, for its difference between the periods.
  };

  Outputs outputs = Outputs::kSeparate;
  int layers = 2;
  int units = 3;
  int epochs = 1000;
  /// Fits from this many starting points are averaged.
  int starts = 1;
  bool standardise = false;
  /// By which the inputs are standardised.
  Scale scale = Scale::kSd;
  double threshold = 0.01;

  auto operator<=>(const NetworkSettings&) const = default;
};

/// The fit of `Regression::outcome` in each row.
Eigen::MatrixXd network_fit(const Regression& regression, const NetworkSettings& settings,
                            const Stream& stream);

/// The units for each layer, of 2, 3, 5 and 8, with the least error in five-fold cross-validation
/// over people.
int cross_validated_units(const Regression& regression, NetworkSettings settings,
                          const Stream& stream);

}  // namespace bundlesim
