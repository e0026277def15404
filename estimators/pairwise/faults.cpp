#include "estimators/pairwise/faults.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "estimators/pairwise/batch.hpp"
#include "estimators/pairwise/failure.hpp"
#include "numerics/least_squares.hpp"

namespace bundlesim::pairwise {
namespace {

std::string name_of_column(const Pairs& pairs, int column) {
  if (column < pairs.indices()) return pairs.normalised_name(column);
  const auto [index, p] = pairs.terms[column - pairs.indices()];
  const Parameter& parameter = pairs.parameters[p];
  return parameter.common ? pairs.covariate(p).name
                          : pairs.layout.indices[index].covariates[parameter.column].name;
}

/// "c is collinear with a, b" for the first of these columns that the earlier ones determine, or
/// "".
std::string first_collinear(const Pairs& pairs, const std::vector<int>& columns) {
  ColumnSpan span(kSingularInFloats);
  for (const int column : columns) {
    Eigen::VectorXd values = pairs.rows->values.row(column).head(pairs.rows->nobody());
    if (!pairs.layout.panel()) values.array() -= values.mean();
    if (span.add(values)) continue;
    std::vector<std::string> others;
    for (const int k : span.regress(values).contributing()) {
      others.push_back(name_of_column(pairs, columns[k]));
    }
    const std::string name = name_of_column(pairs, column);
    if (others == std::vector{name}) return name + " serves more than one index";
    return fmt::format("{} is collinear with {}", name, fmt::join(others, ", "));
  }
  return "";
}

}  // namespace

void check_shared_covariates(const Sample& sample) {
  for (int j = 1; j < sample.layout.goods; ++j) {
    const Eigen::MatrixXd& own = sample.x[j];
    const auto same = [&](const Eigen::MatrixXd& x) { return x.cols() == own.cols() && x == own; };
    const auto first = std::ranges::find_if(sample.x, same) - sample.x.begin();
    if (first >= j) continue;
    std::vector<std::string> names;
    for (const Covariate& c : sample.layout.indices[first].covariates) names.push_back(c.name);
    throw Failure(fmt::format(
        "{} {} more than one good, so nothing tells the goods' indices apart. Each good needs a "
        "continuous covariate of its own, such as its price, and a regressor of the person belongs "
        "in --common. Without such a covariate, only a parametric estimator can fit these data",
        fmt::join(names, ", "), names.size() == 1 ? "serves" : "serve"));
  }
}

void check_separation(const Pairs& pairs) {
  std::vector<bool> rises(pairs.coefficients());
  std::vector<bool> falls(pairs.coefficients());
  for (const Comparison& comparison : pairs.comparisons) {
    const Deal deal{pairs.layout.panel() ? light_deal(pairs, comparison).batches : 1};
    for (int b = 0; b < deal.batches; ++b) {
      const Batch batch = batch_of(pairs, comparison, deal, b);
      for (int t = comparison.first_term; t < comparison.first_term + comparison.terms; ++t) {
        const auto column = pairs.rows->values.row(pairs.indices() + t);
        const auto value = [&](const Difference& d) { return column[d.row] - column[d.less]; };
        if (batch.others.empty()) continue;
        const auto choosers = std::ranges::minmax(batch.choosers, {}, value);
        const auto others = std::ranges::minmax(batch.others, {}, value);
        if (value(choosers.max) > value(others.min)) rises[pairs.terms[t].parameter] = true;
        if (value(choosers.min) < value(others.max)) falls[pairs.terms[t].parameter] = true;
      }
    }
  }
  for (int p = 0; p < pairs.coefficients(); ++p) {
    if (rises[p] && falls[p]) continue;
    throw Failure(pairs.covariate(p).name +
                  (rises[p] || falls[p] ? " predicts a choice perfectly"
                                        : " never changes when the choice does") +
                  ", so " + pairs.parameters[p].name + " has no estimate");
  }
}

std::string collinearity(const Pairs& pairs) {
  for (const Comparison& comparison : pairs.comparisons) {
    std::vector columns{comparison.index};
    for (int t = 0; t < comparison.terms; ++t) {
      columns.push_back(pairs.indices() + comparison.first_term + t);
    }
    const std::string fault = first_collinear(pairs, columns);
    if (fault.empty()) continue;
    return fault + " in the utility of " + pairs.index_name(comparison.index) + "; leave one out";
  }
  // A common regressor may be in every index, but must not determine a normalised covariate.
  std::vector<int> columns;
  for (int t = 0; t < std::ssize(pairs.terms); ++t) {
    const auto [index, p] = pairs.terms[t];
    if (index == 0 && pairs.parameters[p].common) columns.push_back(pairs.indices() + t);
  }
  for (int i = 0; i < pairs.indices(); ++i) columns.push_back(i);
  const std::string fault = first_collinear(pairs, columns);
  if (fault.empty()) return "the covariates or the indices are collinear within the pairs";
  return fault +
         ", so the indices cannot move apart. Each needs a first covariate of its own, such as its "
         "price, and a regressor of the person belongs in --common";
}

}  // namespace bundlesim::pairwise
