#pragma once

#include <Eigen/Core>
#include <vector>

#include "model/layout.hpp"

namespace bundlesim {

/// What an econometrician observes, and nothing else. A row is a person in a period. Rows are
/// ordered by person, then by period.
struct BUNDLESIM_API Sample {
  Layout layout;
  /// For each index of the layout, rows × its covariates.
  std::vector<Eigen::MatrixXd> x;
  /// Rows × common regressors.
  Eigen::MatrixXd common;
  std::vector<GoodSet> choice;
  /// Person i has the rows from first_row[i] up to first_row[i + 1]. People + 1 entries.
  std::vector<int> first_row;
  /// Each person's sampling weight, which is positive. Empty if the sample has none.
  std::vector<double> weights{};
  /// Each person's cluster, numbered from 0 without gaps. Empty if people are independent.
  std::vector<int> clusters{};
  /// Rows × the layout's extra columns. It may be empty if there are none.
  Eigen::MatrixXd extra{};

  int rows() const { return static_cast<int>(choice.size()); }
  int people() const { return static_cast<int>(first_row.size()) - 1; }
  double weight(int person) const { return weights.empty() ? 1 : weights[person]; }
  /// Without clusters, each person is one.
  int cluster(int person) const { return clusters.empty() ? person : clusters[person]; }
  int cluster_count() const;
};

/// Throws InputError, with the most people allowed, if a balanced sample would exceed 4 GiB.
BUNDLESIM_API void check_sample_size(const Layout& layout, int people);

/// Calls visit(person, earlier row, later row) for every two periods of each person.
template <class Visit>
void for_each_period_pair(const Sample& sample, const Visit& visit) {
  for (int person = 0; person < sample.people(); ++person) {
    for (int later = sample.first_row[person]; later < sample.first_row[person + 1]; ++later) {
      for (int earlier = sample.first_row[person]; earlier < later; ++earlier) {
        visit(person, earlier, later);
      }
    }
  }
}

/// A balanced sample of this layout with every value zero.
BUNDLESIM_API Sample blank_sample(const Layout& layout, int people);

/// The sample of these people, in this order. A person may appear more than once.
BUNDLESIM_API Sample select_people(const Sample& sample, const std::vector<int>& people);

}  // namespace bundlesim
