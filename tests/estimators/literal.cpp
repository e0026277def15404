#include "tests/estimators/literal.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace bundlesim::testing {
namespace {

struct RowPair {
  int a;
  int b;
};

std::vector<RowPair> row_pairs(const Sample& sample) {
  std::vector<RowPair> pairs;
  const int periods = sample.layout.periods;
  for (int a = 0; a < sample.rows(); ++a) {
    for (int b = periods == 1 ? 0 : a - a % periods; b < a; ++b) pairs.push_back({a, b});
  }
  return pairs;
}

std::vector<double> index_values(const Eigen::MatrixXd& x, const std::vector<double>& theta) {
  std::vector<double> values(x.rows());
  for (int row = 0; row < x.rows(); ++row) {
    values[row] = x(row, 0);
    for (int k = 1; k < x.cols(); ++k) values[row] += theta[k - 1] * x(row, k);
  }
  return values;
}

struct MatchedColumn {
  std::vector<double> values;
  /// 0 for an exact match.
  double h;
};

std::vector<MatchedColumn> matched_columns(const Sample& sample, const LiteralStep& step, int own) {
  const Layout& layout = sample.layout;
  const auto bandwidth = [&](std::vector<double> values) {
    if (layout.panel()) {
      std::vector<double> differences;
      for (const auto [a, b] : row_pairs(sample)) differences.push_back(values[a] - values[b]);
      values = differences;
    }
    return step.factor * literal_sd(values);
  };
  std::vector<MatchedColumn> columns;
  const auto add_all = [&](const Eigen::MatrixXd& x, const std::vector<Covariate>& covariates) {
    for (int k = 0; k < x.cols(); ++k) {
      const std::vector<double> values(x.col(k).begin(), x.col(k).end());
      columns.push_back({values, covariates[k].discrete ? 0 : bandwidth(values)});
    }
  };
  for (int i = 0; i < layout.index_count(); ++i) {
    if (i == own) continue;
    const bool known =
        std::popcount(layout.indices[i].goods) < std::popcount(layout.indices[own].goods);
    if (known && !layout.panel()) {
      columns.push_back(
          {index_values(sample.x[i], (step.drawn.empty() ? step.estimated : step.drawn)[i]),
           bandwidth(index_values(sample.x[i], step.estimated[i]))});
    } else {
      add_all(sample.x[i], layout.indices[i].covariates);
    }
  }
  add_all(sample.common, layout.common);
  return columns;
}

}  // namespace

double literal_kernel(int order, double u, int taper, double reach) {
  if (taper > 0) {
    const double x = u * u / (reach * reach);
    const double second[] = {3.0 / 4, 15.0 / 16, 35.0 / 32};
    const double fourth[] = {15.0 / 8 * (1 - 7 * x / 3), 7.0 / 4 * (1 - 3 * x),
                             27.0 / 16 * (1 - 11 * x / 3)};
    const double sixth[] = {175.0 / 64 * (1 - 6 * x + 33 * x * x / 5),
                            315.0 / 128 * (1 - 22 * x / 3 + 143 * x * x / 15),
                            297.0 / 128 * (1 - 26 * x / 3 + 13 * x * x)};
    const double factor = order == 2 ? 1 : (order == 4 ? fourth : sixth)[taper - 1];
    return x < 1 ? factor * second[taper - 1] * std::pow(1 - x, taper) / reach : 0;
  }
  const double phi = std::exp(-u * u / 2) / std::sqrt(2 * std::numbers::pi);
  if (order == 2) return phi;
  return order == 4 ? (3 - u * u) * phi / 2 : (15 - 10 * u * u + u * u * u * u) * phi / 8;
}

double literal_sd(const std::vector<double>& values) {
  const auto n = static_cast<double>(values.size());
  double mean = 0;
  double variance = 0;
  for (const double value : values) mean += value / n;
  for (const double value : values) variance += (value - mean) * (value - mean) / (n - 1);
  return std::sqrt(variance);
}

LiteralRank::LiteralRank(const Sample& sample, const LiteralStep& step) {
  const Layout& layout = sample.layout;
  for (int own = 0; own < layout.index_count(); ++own) {
    if (step.bundle < 0 ? own >= layout.goods : own != step.bundle) continue;
    const std::vector<MatchedColumn> columns = matched_columns(sample, step, own);
    const auto chose = [&](int row) {
      return contains(sample.choice[row], layout.indices[own].goods) ? 1 : 0;
    };
    for (const auto [a, b] : row_pairs(sample)) {
      Pair pair{(step.bundle < 0 ? 2 : 1) * (chose(a) - chose(b)) *
                    step.weight(a / layout.periods, b / layout.periods),
                {}};
      if (pair.weight == 0) continue;
      for (const auto& [values, h] : columns) {
        const double gap = values[a] - values[b];
        pair.weight *= h == 0 ? (gap == 0 ? 1 : 0)
                              : literal_kernel(step.order, gap / h, step.taper, step.reach) / h;
      }
      for (int k = 0; k < layout.width(own); ++k)
        pair.gap.push_back(sample.x[own](a, k) - sample.x[own](b, k));
      if (pair.weight != 0) pairs_.push_back(pair);
    }
  }
}

double LiteralRank::operator()(const std::vector<double>& theta) const {
  double sum = 0;
  for (const Pair& pair : pairs_) {
    double index = pair.gap[0];
    for (std::size_t k = 0; k < theta.size(); ++k) index += theta[k] * pair.gap[k + 1];
    sum += index > 0 ? pair.weight : index < 0 ? -pair.weight : 0;
  }
  return sum;
}

double LiteralRank::maximum(double lower, double upper) const {
  std::vector<double> places{lower, upper};
  for (const Pair& pair : pairs_) {
    const double place = -pair.gap[0] / pair.gap[1];
    if (place > lower && place < upper) places.push_back(place);
  }
  std::ranges::sort(places);
  double best = -HUGE_VAL;
  for (std::size_t i = 1; i < places.size(); ++i) {
    if (places[i] - places[i - 1] > 1e-9)
      best = std::max(best, (*this)({(places[i] + places[i - 1]) / 2}));
  }
  return best;
}

double LiteralRank::total_weight() const {
  double sum = 0;
  for (const Pair& pair : pairs_) sum += std::abs(pair.weight);
  return sum;
}

double literal_lad(const Sample& sample, const Eigen::MatrixXd& fitted,
                   const std::vector<double>& theta, bool debiased) {
  const Layout& layout = sample.layout;
  const std::vector<Parameter> parameters = parameters_of(layout);
  double sum = 0;
  int number = 0;
  for (const auto [a, b] : row_pairs(sample)) {
    std::vector<double> gaps;
    for (int i = 0; i < layout.index_count(); ++i) {
      double gap = sample.x[i](a, 0) - sample.x[i](b, 0);
      for (std::size_t c = 0; c < theta.size(); ++c) {
        const Parameter& p = parameters[c];
        const Eigen::MatrixXd& x = p.common ? sample.common : sample.x[i];
        if (p.index == (p.common || i >= layout.goods ? i : 0))
          gap += theta[c] * (x(a, p.column) - x(b, p.column));
      }
      gaps.push_back(gap);
    }
    for (int d = 0; d < layout.choices(); ++d) {
      double plus = 1;
      double minus = 1;
      for (int i = 0; i < layout.index_count(); ++i) {
        const double towards = contains(d, layout.indices[i].goods) ? gaps[i] : -gaps[i];
        if (towards < 0) plus = 0;
        if (towards > 0) minus = 0;
      }
      const double dp = layout.panel() ? fitted(number, d) : fitted(a, d) - fitted(b, d);
      sum += debiased ? (std::abs(plus - dp) + std::abs(minus + dp)) * (plus + minus) + 1 -
                            (plus + minus)
                      : (std::abs(plus - (dp >= 0 ? 1 : 0)) + std::abs(minus - (dp <= 0 ? 1 : 0))) *
                            (plus + minus);
    }
    ++number;
  }
  return sum;
}

}  // namespace bundlesim::testing
