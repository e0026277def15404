// An estimator: regress each good's choice on its two covariates, and take the ratio of the slopes.
#include <stdexcept>

#include "plugins/plugin.hpp"

namespace bp = bundlesim::plugin;

struct LeastSquares {
  const char* name = "least_squares";
  const char* description = "The ratio of the slopes of a linear probability model";
  std::vector<bp::Option> options = {
      bp::number_option("ridge", 0, 0, 100, "Added to the variance of each covariate")};

  bool estimates(const bp::Numbers& /*options*/, const bp::Model& model,
                 const bp::Parameter& parameter) const {
    if (model.layout.indices[0].columns != 2) {
      throw std::invalid_argument("it needs two covariates for each good");
    }
    return parameter.name == std::string("beta");
  }

  bp::Fit fit(const bp::Numbers& set, bp::Random& /*random*/, const bp::Sample& sample) const {
    // The covariance of two columns, averaged over the goods. Column 2 is the choice.
    const auto covariance = [&](int a, int b) {
      const int goods = sample.model().layout.goods;
      const double rows = sample.rows();
      double sum = 0;
      for (int j = 0; j < goods; ++j) {
        double mean_a = 0;
        double mean_b = 0;
        for (int row = 0; row < sample.rows(); ++row) {
          const double value_a = sample.x(row, j, a);
          const double value_b = b == 2 ? (sample.choice(row) >> j) & 1 : sample.x(row, j, b);
          mean_a += value_a / rows;
          mean_b += value_b / rows;
          sum += value_a * value_b / rows;
        }
        sum -= mean_a * mean_b;
      }
      return sum / goods + (a == b ? set.at("ridge") : 0);
    };
    // Cramer's rule, in which the determinant cancels.
    const double first = covariance(1, 1) * covariance(0, 2) - covariance(0, 1) * covariance(1, 2);
    const double second = covariance(0, 0) * covariance(1, 2) - covariance(0, 1) * covariance(0, 2);
    if (first <= 0) throw std::runtime_error("the first slope is not positive");
    return {.estimates = {{"beta", {.value = second / first}}}};
  }
};

BUNDLESIM_PLUGIN(LeastSquares)
