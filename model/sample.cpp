#include "model/sample.hpp"

#include <algorithm>
#include <map>

#include "model/error.hpp"

namespace bundlesim {

int Sample::cluster_count() const {
  return clusters.empty() ? people() : *std::ranges::max_element(clusters) + 1;
}

void check_sample_size(const Layout& layout, int people) {
  int columns = layout.common_count() + static_cast<int>(layout.extra.size()) + 1;
  for (int i = 0; i < layout.index_count(); ++i) columns += layout.width(i);
  const int most = (1 << 29) / columns / layout.periods;
  if (people > most) {
    throw InputError("a sample of " + std::to_string(people) +
                     " people is too large; this design allows " + std::to_string(most));
  }
}

Sample blank_sample(const Layout& layout, int people) {
  const int rows = people * layout.periods;
  Sample sample;
  sample.layout = layout;
  for (int i = 0; i < layout.index_count(); ++i) {
    sample.x.emplace_back(Eigen::MatrixXd::Zero(rows, layout.width(i)));
  }
  sample.common = Eigen::MatrixXd::Zero(rows, layout.common_count());
  sample.extra = Eigen::MatrixXd::Zero(rows, std::ssize(layout.extra));
  sample.choice.resize(rows);
  for (int i = 0; i <= people; ++i) sample.first_row.push_back(i * layout.periods);
  return sample;
}

Sample select_people(const Sample& sample, const std::vector<int>& people) {
  Sample selected;
  selected.layout = sample.layout;
  selected.first_row = {0};
  std::vector<int> rows;
  std::map<int, int> renumbered;
  for (const int person : people) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      rows.push_back(row);
      selected.choice.push_back(sample.choice[row]);
    }
    selected.first_row.push_back(selected.rows());
    if (!sample.weights.empty()) selected.weights.push_back(sample.weights[person]);
    if (!sample.clusters.empty()) {
      const int next = static_cast<int>(renumbered.size());
      selected.clusters.push_back(renumbered.emplace(sample.clusters[person], next).first->second);
    }
  }
  for (const Eigen::MatrixXd& x : sample.x) selected.x.emplace_back(x(rows, Eigen::indexing::all));
  selected.common = sample.common(rows, Eigen::indexing::all);
  if (sample.extra.size() > 0) selected.extra = sample.extra(rows, Eigen::indexing::all);
  return selected;
}

}  // namespace bundlesim
