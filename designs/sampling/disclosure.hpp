#pragma once

#include <string>
#include <vector>

#include "model/design.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// A value for each row of a sample.
struct NamedColumn {
  std::string name;
  std::vector<double> values;
};

/// A sample as its design's author sees it. Only a design in JSON has more than the sample.
struct Disclosure {
  /// The covariates as they were drawn: a price is not negated.
  Sample sample;
  /// Each row's period, from 1. If it is empty, each person's rows count from 1.
  std::vector<int> periods{};
  /// Those of Process::unobserved, in that order.
  std::vector<NamedColumn> unobserved{};
  /// The index of each good and bundle that has covariates, then the utility of each choice.
  std::vector<NamedColumn> utilities{};
};

enum class Detail { kSample, kVariables, kUtilities };

/// The people that `design.generate` gives. Each level of detail includes those before it.
Disclosure disclose(const Design& design, int people, const Stream& stream, Detail detail);

}  // namespace bundlesim
