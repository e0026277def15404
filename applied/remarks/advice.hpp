#pragma once

#include <stdexcept>
#include <string>

#include "applied/estimation.hpp"

// Advice to use another estimator is given only once that estimator has fitted the data.
namespace bundlesim {

/// Of a fit that another estimator might make.
struct FitFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The first thousand rows or so. People are in a random order, so it is a fair sample.
Dataset trial_data(const Dataset& data);

/// Whether the method gives point estimates on such a sample.
bool succeeds(const Method& method, const Dataset& trial);

/// Why `method` is refused or failed, and then the other estimators that fit the data. That list
/// takes the place of any clause that guesses at one.
std::string with_suited_estimators(std::string reason, const Method& method,
                                   const Registry<Estimator>& estimators, const Dataset& data);

/// Notes the estimators that would tell what this estimation does not.
void add_advice(Estimation& result, const Dataset& trial);

}  // namespace bundlesim
