#include "estimators/pairwise/pairs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/spread.hpp"
#include "estimators/parameters.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// Every row of the sample, in its own units.
Side all_rows(const Sample& sample, const Pairs& pairs) {
  Side rows{Eigen::MatrixXd(sample.rows(), pairs.columns()), Eigen::VectorXd(sample.rows())};
  int column = 0;
  for (const Eigen::MatrixXd& x : sample.x) rows.values.col(column++) = x.col(0);
  for (const Term& term : pairs.terms) {
    rows.values.col(column++) =
        covariate_values(sample, pairs.parameters[term.parameter], term.index);
  }
  const Eigen::VectorXd weights = relative_weights(sample);
  for (int person = 0; person < sample.people(); ++person) {
    const int periods = sample.first_row[person + 1] - sample.first_row[person];
    // A person's pairs overlap. At 2/T each, they weigh as the information in T periods does.
    const double share = sample.layout.panel() ? 2.0 / periods : 1;
    rows.weight.segment(sample.first_row[person], periods).setConstant(share * weights[person]);
    rows.person.insert(rows.person.end(), periods, person);
  }
  return rows;
}

/// Takes from each column its median or, in a panel, the person's first row. Returns the spreads.
Eigen::VectorXd centre(const Sample& sample, Side& rows) {
  Eigen::VectorXd spreads(rows.values.cols());
  for (int c = 0; c < spreads.size(); ++c) {
    auto column = rows.values.col(c);
    if (sample.layout.panel()) {
      for (int person = 0; person < sample.people(); ++person) {
        const int first = sample.first_row[person];
        for (int row = sample.first_row[person + 1] - 1; row >= first; --row) {
          column[row] -= column[first];
        }
      }
    } else {
      column.array() -= weighted_quantile(column, rows.weight, 0.5);
    }
    spreads[c] = spread_of(column, rows.weight);
  }
  return spreads;
}

Side select(const Side& rows, const std::vector<int>& chosen) {
  const auto count = std::ssize(chosen);
  Side side{Eigen::MatrixXd(count, rows.values.cols()), Eigen::VectorXd(count),
            std::vector<int>(count)};
  for (int i = 0; i < count; ++i) {
    for (int c = 0; c < rows.values.cols(); ++c) side.values(i, c) = rows.values(chosen[i], c);
    side.weight[i] = rows.weight[chosen[i]];
    side.person[i] = rows.person[chosen[i]];
  }
  return side;
}

void fill_sides(const Sample& sample, const Side& rows, Comparison& comparison) {
  const GoodSet goods = sample.layout.indices[comparison.index].goods;
  const auto chose = [&](int row) { return contains(sample.choice[row], goods); };
  std::vector<int> choosers;
  std::vector<int> others;
  if (sample.layout.panel()) {
    for_each_period_pair(sample, [&](int /*person*/, int earlier, int later) {
      if (chose(earlier) == chose(later)) return;
      choosers.push_back(chose(earlier) ? earlier : later);
      others.push_back(chose(earlier) ? later : earlier);
    });
  } else {
    for (int row = 0; row < sample.rows(); ++row) (chose(row) ? choosers : others).push_back(row);
  }
  comparison.choosers = select(rows, choosers);
  comparison.others = select(rows, others);
  if (!sample.layout.panel()) return;
  comparison.others.values -= comparison.choosers.values;
  comparison.choosers = {Eigen::MatrixXd::Zero(1, rows.values.cols()), Eigen::VectorXd::Ones(1)};
}

}  // namespace

Pairs::Pairs(const Sample& sample, const std::vector<Parameter>& free)
    : layout(sample.layout), parameters(free), clusters(sample.cluster_count()) {
  cluster.reserve(sample.people());
  for (int person = 0; person < sample.people(); ++person)
    cluster.push_back(sample.cluster(person));
  for (int i = 0; i < indices(); ++i) {
    Comparison comparison{i, static_cast<int>(terms.size())};
    for (int p = 0; p < coefficients(); ++p) {
      if (enters(layout, parameters[p], i)) terms.push_back({i, p});
    }
    comparison.terms = static_cast<int>(terms.size()) - comparison.first_term;
    comparisons.push_back(std::move(comparison));
  }

  // The goods share β, and so they must share the scales of their covariates.
  Side rows = all_rows(sample, *this);
  const Eigen::VectorXd spreads = centre(sample, rows);
  index_unit = spreads.head(indices());
  index_unit.head(layout.goods).setConstant(spreads.head(layout.goods).maxCoeff());
  Eigen::VectorXd scale = Eigen::VectorXd::Zero(coefficients());
  for (int t = 0; t < std::ssize(terms); ++t) {
    scale[terms[t].parameter] = std::max(scale[terms[t].parameter], spreads[indices() + t]);
  }
  const auto divide = [&](int column, double by, const std::string& name) {
    if (!(by > 0)) {
      throw Failure(name + (layout.panel() ? " never changes within a person" : " is constant"));
    }
    // The bound keeps an absurd outlier from overflowing a float. It is in no window anyway.
    rows.values.col(column) = (rows.values.col(column) / by).cwiseMin(1e12).cwiseMax(-1e12);
  };
  for (int i = 0; i < indices(); ++i) {
    divide(i, index_unit[i], normalised_name(i));
  }
  unit.resize(coefficients());
  for (int t = 0; t < std::ssize(terms); ++t) {
    const int p = terms[t].parameter;
    divide(indices() + t, scale[p], covariate(p).name);
    unit[p] = index_unit[terms[t].index] / scale[p];
  }

  for (Comparison& comparison : comparisons) {
    fill_sides(sample, rows, comparison);
    if (comparison.pairs() > 0 || comparison.terms == 0) continue;
    throw Failure(
        (layout.panel() ? "nobody changes whether they choose " : "everybody or nobody chooses ") +
        index_name(comparison.index));
  }
  std::erase_if(comparisons, [](const Comparison& comparison) { return comparison.pairs() == 0; });
}

Eigen::MatrixXd Pairs::loadings(const Eigen::VectorXd& theta) const {
  Eigen::MatrixXd result = Eigen::MatrixXd::Identity(columns(), indices());
  int column = indices();
  for (const Term& term : terms) result(column++, term.index) = theta[term.parameter];
  return result;
}

double Pairs::spread(const Comparison& comparison, int index, const Eigen::VectorXd& theta) const {
  const Side& a = comparison.choosers;
  const Side& b = comparison.others;
  const Eigen::MatrixXd loading = loadings(theta).col(index);
  Eigen::VectorXd values(a.rows() + b.rows());
  values << times(a.values, loading), times(b.values, loading);
  Eigen::VectorXd weights(values.size());
  weights << a.weight, b.weight;
  if (layout.panel()) return spread_of(values, weights);
  values.array() -= weighted_quantile(values, weights, 0.5);
  return std::numbers::sqrt2 * spread_of(values, weights);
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
