#include "estimators/matching/imbalance.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/numeric/scale.hpp"
#include "numerics/linear.hpp"
#include "numerics/student.hpp"

namespace bundlesim {
namespace {

constexpr int kJackknifeGroups = 40;
/// Of more pairs than this, a sample in proportion to their weights stands for all.
constexpr double kImbalancePairs = 50'000;

/// The term's smooth variables and then its index's covariates, a column for each row of the
/// sample. Continuous ones are clipped, so that an outlier cannot rule the sums of squares.
Eigen::MatrixXd term_values(const Sample& sample, const Term& term, const Coefficients& earlier) {
  std::vector<Matched> variables = term.smooth;
  for (int k = 0; k < sample.layout.width(term.index); ++k) variables.push_back({term.index, k});
  Eigen::MatrixXd values = values_of(sample, variables, earlier);
  for (int k = 0; k < values.cols(); ++k) {
    if (covariate_of(sample.layout, variables[k]).discrete) continue;
    const Eigen::VectorXd column = values.col(k);
    const double centre = median_of({column.begin(), column.end()});
    const double reach = 10 * scale_of(column, Scale::kRobust);
    values.col(k) = column.cwiseMax(centre - reach).cwiseMin(centre + reach);
  }
  return values.transpose();
}

/// For each term, Σ weight · vv' over pairs, where v holds the differences in `term_values`, the
/// chooser's first, and then 1.
using TermProducts = std::vector<Eigen::MatrixXd>;

/// Of the pairs with a member in each group of people or clusters, and last of all pairs.
std::vector<TermProducts> group_products(const Step& step, const PairWeights& weights,
                                         const Coefficients& earlier, int groups) {
  const Pairs& pairs = step.pairs;
  std::vector<Eigen::MatrixXd> values;
  std::vector<TermProducts> products(groups + 1);
  for (const Term& term : step.plan) {
    const auto size = values.emplace_back(term_values(step.sample, term, earlier)).rows() + 1;
    for (TermProducts& own : products) own.emplace_back(Eigen::MatrixXd::Zero(size, size));
  }
  const double unit =
      Eigen::ArrayXd::Map(weights.get(), static_cast<Eigen::Index>(pairs.count)).sum() /
      kImbalancePairs;
  const auto group = [&](int member) { return step.sample.cluster(pairs.person[member]) % groups; };
  double carried = 0;
  Eigen::MatrixXd outer;
  for (const Pairs::Run& run : pairs.runs) {
    const Eigen::MatrixXd& own = values[run.term];
    Eigen::VectorXd v = Eigen::VectorXd::Ones(own.rows() + 1);
    for (int other = run.first; other < run.first + run.count && unit > 0; ++other) {
      carried += weights[pairs.number(run.chooser, other)] / unit;
      if (carried < 1) continue;
      const double times = std::floor(carried);
      carried -= times;
      v.head(own.rows()) = own.col(pairs.row[run.chooser]) - own.col(pairs.row[other]);
      outer.noalias() = (times * v).lazyProduct(v.transpose());
      products[groups][run.term] += outer;
      products[group(other)][run.term] += outer;
      if (group(run.chooser) != group(other)) products[group(run.chooser)][run.term] += outer;
    }
  }
  return products;
}

/// The free coefficients of the index that best tells the chooser, by least squares.
Eigen::VectorXd linear_coefficients(const TermProducts& terms, int width, bool controlled) {
  Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(width + 1, width + 1);
  for (const Eigen::MatrixXd& products : terms) {
    const auto controls = controlled ? products.rows() - width - 1 : 0;
    const Eigen::MatrixXd across = products.topRightCorner(controls, width + 1);
    sum += products.bottomRightCorner(width + 1, width + 1) -
           crossed(across, solve(products.topLeftCorner(controls, controls), across).x);
  }
  const Eigen::VectorXd slopes =
      solve(sum.topLeftCorner(width, width), sum.col(width).head(width)).x;
  return slopes.tail(width - 1) / slopes[0];
}

void find_correlation(const Step& step, const TermProducts& terms, Imbalance& result) {
  for (std::size_t t = 0; t < terms.size(); ++t) {
    const Term& term = step.plan[t];
    const auto smooth = static_cast<int>(term.smooth.size());
    for (int m = 0; m < smooth; ++m) {
      for (int k = smooth; k + 1 < terms[t].rows(); ++k) {
        const double size = std::abs(terms[t](m, k)) / std::sqrt(terms[t](m, m) * terms[t](k, k));
        if (!(size > result.correlation)) continue;
        result.correlation = size;
        result.covariate = label_of(step.sample.layout, {term.index, k - smooth});
        result.matched = label_of(step.sample.layout, term.smooth[m]);
      }
    }
  }
}

}  // namespace

bool Imbalance::beyond_chance(int k) const {
  constexpr double kLevel = 0.998;
  return groups > 1 && std::abs(shift[k]) > student_half_width(kLevel, groups - 1) * shift_error[k];
}

Imbalance measure_imbalance(const Step& step, Matching matching, const Coefficients& earlier) {
  matching.kernel = Kernel(2);
  const int groups = std::min(kJackknifeGroups, step.sample.cluster_count());
  const std::vector<TermProducts> products =
      group_products(step, step.weights(matching, &earlier), earlier, groups);
  const int width = step.pairs.z.count();
  // A row for the sample without each group, and one for the whole.
  Eigen::MatrixXd plain(groups + 1, width - 1);
  Eigen::MatrixXd shifts(groups + 1, width - 1);
  for (int g = 0; g <= groups; ++g) {
    TermProducts kept = products.back();
    for (std::size_t t = 0; t < kept.size() && g < groups; ++t) kept[t] -= products[g][t];
    plain.row(g) = linear_coefficients(kept, width, false).transpose();
    shifts.row(g) = plain.row(g) - linear_coefficients(kept, width, true).transpose();
  }
  const auto jackknife = [&](const Eigen::MatrixXd& values, int k) {
    return sd_of(Eigen::VectorXd(values.col(k).head(groups))) * (groups - 1) / std::sqrt(groups);
  };
  Imbalance result;
  result.groups = groups;
  for (int k = 0; k + 1 < width; ++k) {
    result.shift.push_back(shifts(groups, k));
    result.shift_error.push_back(jackknife(shifts, k));
    result.error.push_back(jackknife(plain, k));
  }
  find_correlation(step, products.back(), result);
  return result;
}

}  // namespace bundlesim
