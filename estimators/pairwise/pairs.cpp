#include "estimators/pairwise/pairs.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "estimators/pairwise/batch.hpp"
#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/spread.hpp"
#include "estimators/parameters.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim::pairwise {
namespace {

/// All but the values.
Rows blank_rows(const Sample& sample, int columns) {
  Rows rows{Eigen::MatrixXd::Zero(columns, sample.rows() + 1), Eigen::VectorXd(sample.rows()),
            sample.choice};
  rows.clusters = sample.cluster_count();
  const Eigen::VectorXd weights = relative_weights(sample);
  for (int person = 0; person < sample.people(); ++person) {
    const int periods = sample.first_row[person + 1] - sample.first_row[person];
    // A person's pairs overlap. At 2/T each, they weigh as the information in T periods does.
    const double share = sample.layout.panel() ? 2.0 / periods : 1;
    rows.weight.segment(sample.first_row[person], periods).setConstant(share * weights[person]);
    rows.person.insert(rows.person.end(), periods, person);
    rows.cluster.insert(rows.cluster.end(), periods, sample.cluster(person));
  }
  return rows;
}

/// The column less its median or, in a panel, less the person's first row.
Eigen::VectorXd centred(const Sample& sample, const Rows& rows, Eigen::VectorXd column) {
  if (!sample.layout.panel()) return column.array() - weighted_quantile(column, rows.weight, 0.5);
  for (int row = sample.rows() - 1; row >= 0; --row) {
    column[row] -= column[sample.first_row[rows.person[row]]];
  }
  return column;
}

/// How far out the rarest values lie that are too many to be outliers. A price that is cut in one
/// week of twenty tells nearly all that it does in those weeks.
double tail_of(const Eigen::VectorXd& deviations, const Eigen::VectorXd& weights) {
  constexpr double kMostOutliers = 10;
  const double share = std::clamp(kMostOutliers / weights.sum(), 0.01, 0.05);
  return weighted_quantile(deviations.cwiseAbs(), weights, 1 - share);
}

/// In a panel it also drops the rows that are in no pair.
void count_pairs(const Pairs& pairs, Comparison& comparison) {
  const Eigen::VectorXd& weight = pairs.rows->weight;
  const auto total = [&](const std::vector<int>& side) { return weight(side).sum(); };
  comparison.rows = total(comparison.choosers) + total(comparison.others);
  comparison.pairs = comparison.listed = 0;
  if (!pairs.layout.panel()) {
    comparison.pairs = total(comparison.choosers) * total(comparison.others);
    comparison.listed = static_cast<double>(comparison.choosers.size() * comparison.others.size());
    return;
  }
  std::vector<int> choosers;
  std::vector<int> others;
  for_each_chooser(pairs, comparison, comparison.choosers, [&](int row, std::span<const int> own) {
    if (own.empty()) return;
    choosers.push_back(row);
    if (others.empty() || others.back() < own[0])
      others.insert(others.end(), own.begin(), own.end());
    comparison.pairs += weight[row] * static_cast<double>(own.size());
    comparison.listed += static_cast<double>(own.size());
  });
  comparison.choosers = std::move(choosers);
  comparison.others = std::move(others);
}

}  // namespace

Pairs::Pairs(const Sample& sample, const std::vector<Parameter>& free)
    : layout(sample.layout), parameters(free) {
  for (int i = 0; i < indices(); ++i) {
    Comparison comparison{i, static_cast<int>(terms.size())};
    for (int p = 0; p < coefficients(); ++p) {
      if (enters(layout, parameters[p], i)) terms.push_back({i, p});
    }
    comparison.terms = static_cast<int>(terms.size()) - comparison.first_term;
    for (int row = 0; row < sample.rows(); ++row) {
      const bool chose = contains(sample.choice[row], layout.indices[i].goods);
      (chose ? comparison.choosers : comparison.others).push_back(row);
    }
    comparisons.push_back(std::move(comparison));
  }

  // Goods that share β must share the scales of their covariates.
  Rows all = blank_rows(sample, columns());
  index_unit.resize(indices());
  Eigen::VectorXd scale = Eigen::VectorXd::Zero(coefficients());
  for (int i = 0; i < indices(); ++i) {
    const Eigen::VectorXd column = centred(sample, all, sample.x[i].col(0));
    index_unit[i] = std::max(spread_of(column, all.weight), tail_of(column, all.weight) / kFarOut);
    all.values.row(i).head(sample.rows()) = column;
  }
  if (!layout.separate_slopes) {
    index_unit.head(layout.goods).setConstant(index_unit.head(layout.goods).maxCoeff());
  }
  for (int t = 0; t < std::ssize(terms); ++t) {
    const auto [index, p] = terms[t];
    const Eigen::VectorXd column =
        centred(sample, all, covariate_values(sample, parameters[p], index));
    scale[p] = std::max(scale[p], spread_of(column, all.weight));
    all.values.row(indices() + t).head(sample.rows()) = column;
  }
  Eigen::ArrayXd divisors(columns());
  for (int c = 0; c < columns(); ++c) {
    const int p = c < indices() ? -1 : terms[c - indices()].parameter;
    divisors[c] = p < 0 ? index_unit[c] : scale[p];
    if (divisors[c] > 0) continue;
    throw Failure((p < 0 ? normalised_name(c) : covariate(p).name) +
                  (layout.panel() ? " never changes within a person" : " is constant"));
  }
  // The bound keeps an absurd outlier from overflowing a float. It is in no window anyway.
  all.values = (all.values.array().colwise() / divisors).min(1e12).max(-1e12);
  unit.resize(coefficients());
  for (const auto [index, p] : terms) unit[p] = index_unit[index] / scale[p];
  rows = std::make_shared<const Rows>(std::move(all));

  for (Comparison& comparison : comparisons) {
    count_pairs(*this, comparison);
    if (comparison.pairs > 0 || comparison.terms == 0) continue;
    throw Failure(
        (layout.panel() ? "nobody changes whether they choose " : "everybody or nobody chooses ") +
        index_name(comparison.index));
  }
  std::erase_if(comparisons, [](const Comparison& comparison) { return comparison.pairs == 0; });
}

Pairs Pairs::with(std::vector<Comparison> other) const {
  Pairs result = *this;
  result.comparisons = std::move(other);
  for (Comparison& comparison : result.comparisons) count_pairs(result, comparison);
  return result;
}

Eigen::MatrixXd Pairs::loadings(const Eigen::VectorXd& theta) const {
  Eigen::MatrixXd result = Eigen::MatrixXd::Identity(columns(), indices());
  int column = indices();
  for (const Term& term : terms) result(column++, term.index) = theta[term.parameter];
  return result;
}

std::string Pairs::index_name(int index) const {
  return good_label(layout, layout.indices[index].goods);
}

const Covariate& Pairs::covariate(int parameter) const {
  const Parameter& p = parameters[parameter];
  return (p.common ? layout.common : layout.indices[p.index].covariates)[p.column];
}

const std::string& Pairs::normalised_name(int index) const {
  return layout.indices[index].covariates[0].name;
}

}  // namespace bundlesim::pairwise
