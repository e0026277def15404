#pragma once

#include <vector>

#include "model/random.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// On the scale of standard Gumbel errors.
struct Levels {
  /// Of each good and bundle, by GoodSet.
  std::vector<double> constants;
  /// In a panel, the standard deviation of people's lasting normal taste for each good.
  std::vector<double> spreads;
};

/// Those at which a logit has the sample's choice shares and, in a panel, people take up and drop
/// each good as often as they do in the sample. Each index of `utilities` has one covariate: its
/// utility but for these.
Levels match_levels(const Sample& utilities, Stream stream);

}  // namespace bundlesim
