#include "designs/distributions/link.hpp"

#include <cmath>

#include "designs/distributions/cholesky.hpp"

namespace bundlesim {
namespace {

/// That of score i of one variable and score k of another.
double score_covariance(const Loadings& a, int i, const Loadings& b, int k) {
  double sum = 0;
  for (const auto& [source, weights] : a) {
    const auto other = b.find(source);
    if (other == b.end()) continue;
    for (int u = 0; u < weights.cols(); ++u) sum += weights(i, u) * other->second(k, u);
  }
  return sum;
}

/// Adds to row `score` of `fitted` the regression of that score on its counterparts. False if no
/// combination of them has the stated correlations.
bool add_regression(int score, int scores, const std::vector<LinkPartner>& partners,
                    Loadings& fitted) {
  std::vector<std::pair<const LinkPartner*, int>> others;
  for (const LinkPartner& partner : partners) {
    for (const int k : partner.counterparts[score]) others.emplace_back(&partner, k);
  }
  const int count = static_cast<int>(others.size());
  Eigen::MatrixXd covariance(count, count);
  Eigen::VectorXd stated(count);
  for (int a = 0; a < count; ++a) {
    stated[a] = others[a].first->latent;
    for (int b = 0; b < count; ++b) {
      covariance(a, b) = score_covariance(others[a].first->loadings, others[a].second,
                                          others[b].first->loadings, others[b].second);
    }
  }
  const auto root = cholesky_root(covariance);
  if (!root) return false;
  const Eigen::VectorXd slopes = solve_by_root(*root, stated);
  for (int a = 0; a < count; ++a) {
    if (std::abs(covariance.col(a).dot(slopes) - stated[a]) > 1e-6) return false;
    for (const auto& [source, weights] : others[a].first->loadings) {
      Eigen::MatrixXd& sum = fitted[source];
      if (sum.size() == 0) sum.setZero(scores, weights.cols());
      sum.row(score) += slopes[a] * weights.row(others[a].second);
    }
  }
  return true;
}

}  // namespace

Loadings own_loadings(int position, const Copula* copula, int columns, int periods) {
  const int scores = columns * periods;
  Eigen::MatrixXd weights(scores, scores);
  for (int u = 0; u < scores; ++u) {
    Columns unit(columns, std::vector<double>(periods));
    unit[u / periods][u % periods] = 1;
    if (copula != nullptr) copula->apply(unit);
    for (int i = 0; i < scores; ++i) weights(i, u) = unit[i / periods][i % periods];
  }
  return {{position, weights}};
}

Loadings linked_loadings(const Loadings& own, const std::vector<LinkPartner>& partners,
                         const JsonNode& node) {
  const int scores = static_cast<int>(own.begin()->second.rows());
  Loadings result;
  bool possible = true;
  for (int i = 0; i < scores && possible; ++i) {
    possible = add_regression(i, scores, partners, result);
  }
  Eigen::MatrixXd residual(scores, scores);
  for (int i = 0; i < scores; ++i) {
    for (int k = 0; k < scores; ++k) {
      residual(i, k) = score_covariance(own, i, own, k) - score_covariance(result, i, result, k);
    }
  }
  const auto root = cholesky_root(residual);
  if (!possible || !root) {
    node.fail(
        "impossible correlation: this variable cannot follow the others so closely and still have "
        "its own correlations, which are 0 unless stated, between goods and between periods");
  }
  result[own.begin()->first] = *root;
  return result;
}

Columns apply_loadings(const Loadings& loadings, const std::vector<Columns>& independent,
                       int columns, std::size_t people) {
  const std::size_t periods = loadings.begin()->second.rows() / columns;
  Columns scores(columns, std::vector<double>(people * periods));
  for (const auto& [source, weights] : loadings) {
    const Columns& from = independent[source];
    const std::size_t from_periods = weights.cols() / from.size();
    for (int u = 0; u < weights.cols(); ++u) {
      const double* in = from[u / from_periods].data() + u % from_periods;
      for (int i = 0; i < weights.rows(); ++i) {
        const double weight = weights(i, u);
        if (weight == 0) continue;
        double* out = scores[i / periods].data() + i % periods;
        for (std::size_t p = 0; p < people; ++p) out[p * periods] += weight * in[p * from_periods];
      }
    }
  }
  return scores;
}

}  // namespace bundlesim
