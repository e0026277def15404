#include "applied/identification.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "applied/blocks.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

/// What pairs see of a column: its differences from the first row, in a panel each person's own.
Eigen::VectorXd variation(const Sample& sample, Eigen::VectorXd column) {
  if (!sample.layout.panel()) return column.array() - column[0];
  for (int i = 0; i < sample.people(); ++i) {
    auto own = column.segment(sample.first_row[i], sample.first_row[i + 1] - sample.first_row[i]);
    own.array() -= double{own[0]};
  }
  return column;
}

bool varies(const Sample& sample, const Eigen::VectorXd& column) {
  return !variation(sample, column).isZero(0);
}

const char* never_varies(const Layout& layout) {
  return layout.panel() ? "never changes within a person" : "is the same in every row";
}

void check_choices_vary(const Dataset& data) {
  const Sample& sample = data.sample;
  for (int j = 0; j < sample.layout.goods; ++j) {
    Eigen::VectorXd chosen(sample.rows());
    for (int row = 0; row < sample.rows(); ++row) chosen[row] = (sample.choice[row] >> j) & 1;
    if (varies(sample, chosen)) continue;
    throw InputError(data.summary.source,
                     fmt::format("whether {} is chosen {}; any positive number counts as chosen",
                                 data.summary.goods[j], never_varies(sample.layout)));
  }
}

/// A shared coefficient needs variation in one good only, unless it is the normalised one.
void check_block_varies(const Dataset& data, int block) {
  const Sample& sample = data.sample;
  const auto& covariates = block_covariates(sample.layout, block);
  for (int k = 0; k < static_cast<int>(covariates.size()); ++k) {
    const auto varies_in = [&](int b) { return varies(sample, block_values(sample, b).col(k)); };
    if (k == 0 ? varies_in(block)
               : std::ranges::any_of(sharing_blocks(sample.layout, block), varies_in)) {
      continue;
    }
    throw InputError(data.summary.source,
                     fmt::format("{} {}, so it cancels from every pair; leave it out",
                                 covariates[k].name, never_varies(sample.layout)));
  }
}

/// Gram–Schmidt, so that the message can name the column at fault.
void check_full_rank(const Dataset& data, const std::vector<int>& blocks) {
  std::vector<Eigen::VectorXd> basis;
  for (const int block : blocks) {
    const Eigen::MatrixXd& values = block_values(data.sample, block);
    for (int k = 0; k < values.cols(); ++k) {
      const std::string& name = block_covariates(data.sample.layout, block)[k].name;
      if (values.col(k).cwiseAbs().maxCoeff() > 1e100) {
        throw InputError(data.summary.source, name + " has values beyond the limit of 1e100");
      }
      Eigen::VectorXd rest = variation(data.sample, values.col(k));
      if (rest.isZero(0)) continue;
      if (rest.isZero(1e-100)) {
        throw InputError(data.summary.source, name + " varies by less than the limit of 1e-100");
      }
      rest.normalize();
      for (const Eigen::VectorXd& direction : basis) rest -= direction.dot(rest) * direction;
      if (rest.norm() < 1e-7) {
        throw InputError(data.summary.source,
                         name + " is collinear with other regressors of its index; leave one out");
      }
      basis.push_back(rest.normalized());
    }
  }
}

}  // namespace

std::vector<std::string> check_identification(const Dataset& data) {
  const Layout& layout = data.sample.layout;
  check_choices_vary(data);
  for (int b = 0; b < block_count(layout); ++b) check_block_varies(data, b);

  std::vector<std::string> warnings;
  for (int i = 0; i < layout.index_count(); ++i) {
    check_full_rank(data, i < layout.goods ? std::vector{i, layout.index_count()} : std::vector{i});
    const Covariate& first = layout.indices[i].covariates.front();
    if (!first.discrete) continue;
    warnings.push_back(
        fmt::format("The normalised regressor {} is discrete. The semiparametric estimators need a "
                    "continuous one to identify more than a range of values.",
                    first.name));
  }
  constexpr int kRareChoice = 10;
  for (int choice = 0; choice < layout.choices(); ++choice) {
    const int count = data.summary.choice_counts[choice];
    if (count >= kRareChoice) continue;
    warnings.push_back(fmt::format("The choice {} is made in only {} of the rows.",
                                   goods_label(choice, data.summary.goods), count));
  }
  return warnings;
}

}  // namespace bundlesim
