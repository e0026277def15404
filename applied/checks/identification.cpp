#include "applied/checks/identification.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "applied/checks/variation.hpp"
#include "applied/fitting/blocks.hpp"
#include "model/error.hpp"
#include "model/scarcity.hpp"

namespace bundlesim {
namespace {

bool column_varies(const Sample& sample, const Eigen::VectorXd& column, Comparing comparing) {
  return !variation_of(sample, column, comparing).isZero(0);
}

const char* never_varies(Comparing comparing) {
  return comparing == Comparing::kEveryone ? "is the same in every row"
                                           : "never changes within a person";
}

std::string constant_choice_fault(const Dataset& data, Comparing comparing) {
  const Sample& sample = data.sample;
  for (int j = 0; j < sample.layout.goods; ++j) {
    Eigen::VectorXd chosen(sample.rows());
    for (int row = 0; row < sample.rows(); ++row) chosen[row] = (sample.choice[row] >> j) & 1;
    if (column_varies(sample, chosen, comparing)) continue;
    return fmt::format("whether {} is chosen {}; any positive number counts as chosen",
                       data.summary.goods[j], never_varies(comparing));
  }
  return "";
}

/// A shared coefficient needs variation in one good only, unless it is the normalised one.
std::string constant_regressor_fault(const Dataset& data, Comparing comparing) {
  const Sample& sample = data.sample;
  for (int block = 0; block < block_count(sample.layout); ++block) {
    const auto& covariates = block_covariates(sample.layout, block);
    for (int k = 0; k < std::ssize(covariates); ++k) {
      const auto varies_in = [&](int b) {
        return column_varies(sample, block_values(sample, b).col(k), comparing);
      };
      if (k == 0 ? varies_in(block)
                 : std::ranges::any_of(sharing_blocks(sample.layout, block), varies_in)) {
        continue;
      }
      return fmt::format("{} {}, so it cancels from every pair; leave it out", covariates[k].name,
                         never_varies(comparing));
    }
  }
  return "";
}

std::string collinearity_fault(const Dataset& data, Comparing comparing) {
  const Layout& layout = data.sample.layout;
  for (int i = 0; i < layout.index_count(); ++i) {
    ColumnSpan span;
    for (const int block :
         i < layout.goods ? std::vector{i, layout.index_count()} : std::vector{i}) {
      const Eigen::MatrixXd& values = block_values(data.sample, block);
      for (int k = 0; k < values.cols(); ++k) {
        const std::string& name = block_covariates(layout, block)[k].name;
        if (values.col(k).cwiseAbs().maxCoeff() > 1e100) {
          return name + " has values beyond the limit of 1e100";
        }
        const Eigen::VectorXd changes = variation_of(data.sample, values.col(k), comparing);
        if (!changes.isZero(0) && changes.isZero(1e-100)) {
          return name + " varies by less than the limit of 1e-100";
        }
        if (span.add(changes)) continue;
        return fmt::format("{} is collinear with other regressors of its index{}; leave one out",
                           name, comparing == Comparing::kEveryone ? "" : ", within people");
      }
    }
  }
  return "";
}

std::string identification_fault(const Dataset& data, Comparing comparing) {
  for (const auto find : {constant_choice_fault, constant_regressor_fault, collinearity_fault}) {
    if (std::string fault = find(data, comparing); !fault.empty()) return fault;
  }
  return "";
}

}  // namespace

std::string fault_within_people(const Dataset& data) {
  return identification_fault(data, Comparing::kOwnPeriods);
}

std::vector<std::string> check_identification(const Dataset& data) {
  if (const std::string fault = identification_fault(data, Comparing::kEveryone); !fault.empty()) {
    throw InputError(data.summary.source, fault);
  }
  const Layout& layout = data.sample.layout;
  std::vector<std::string> warnings;
  for (const Index& index : layout.indices) {
    if (index.covariates.empty() || !index.covariates.front().discrete) continue;
    warnings.push_back(
        fmt::format("The normalised regressor {} is discrete. The semiparametric estimators need a "
                    "continuous one to identify more than a range of values.",
                    index.covariates.front().name));
  }
  for (int choice = 0; choice < layout.choices(); ++choice) {
    const int count = data.summary.choice_counts[choice];
    if (count == 0 || !is_rare_choice(count, data.sample.rows())) continue;
    warnings.push_back(fmt::format("The choice {} is made in only {} of the rows.",
                                   goods_label(choice, data.summary.goods), count));
  }
  return warnings;
}

}  // namespace bundlesim
