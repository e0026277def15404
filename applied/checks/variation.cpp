#include "applied/checks/variation.hpp"

namespace bundlesim {

Eigen::VectorXd variation_of(const Sample& sample, Eigen::VectorXd column, Comparing comparing) {
  if (comparing == Comparing::kEveryone) return column.array() - column[0];
  for (int i = 0; i < sample.people(); ++i) {
    auto own = column.segment(sample.first_row[i], sample.first_row[i + 1] - sample.first_row[i]);
    own.array() -= double{own[0]};
  }
  return column;
}

}  // namespace bundlesim
