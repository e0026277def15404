#pragma once

#include <vector>

#include "model/sample.hpp"

namespace bundlesim {

/// The share of the rows that has each choice, under the sample's weights.
inline std::vector<double> choice_shares(const Sample& sample) {
  std::vector<double> shares(sample.layout.choices());
  double total = 0;
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      shares[sample.choice[row]] += sample.weight(person);
      total += sample.weight(person);
    }
  }
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace bundlesim
