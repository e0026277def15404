#include "estimators/first_stage/regression.hpp"

#include <numeric>

namespace bundlesim {

Regression::Regression(const Sample& sample) {
  const Layout& layout = sample.layout;
  std::vector<std::vector<int>> periods(layout.panel() ? 2 : 1);
  if (layout.panel()) {
    for_each_period_pair(sample, [&](int who, int earlier, int later) {
      person.push_back(who);
      periods[0].push_back(later);
      periods[1].push_back(earlier);
    });
  } else {
    person.resize(sample.rows());
    std::iota(person.begin(), person.end(), 0);
    periods[0] = person;
  }

  const auto count = static_cast<Eigen::Index>(person.size());
  features.resize(count, 0);
  for (const std::vector<int>& source : periods) {
    const auto append = [&](const Eigen::MatrixXd& x, const std::vector<Covariate>& names) {
      features.conservativeResize(Eigen::NoChange, features.cols() + x.cols());
      features.rightCols(x.cols()) = x(source, Eigen::indexing::all);
      covariates.insert(covariates.end(), names.begin(), names.end());
    };
    for (int i = 0; i < layout.index_count(); ++i)
      append(sample.x[i], layout.indices[i].covariates);
    append(sample.common, layout.common);
    Eigen::MatrixXd& chosen =
        indicators.emplace_back(Eigen::MatrixXd::Zero(count, layout.choices()));
    for (Eigen::Index row = 0; row < count; ++row) chosen(row, sample.choice[source[row]]) = 1;
  }
}

Eigen::MatrixXd Regression::outcome() const {
  return indicators.size() == 1 ? indicators[0] : Eigen::MatrixXd(indicators[0] - indicators[1]);
}

Eigen::MatrixXd Regression::standardised(Scale scale) const {
  Eigen::MatrixXd result(features.rows(), features.cols());
  for (Eigen::Index k = 0; k < features.cols(); ++k) {
    const auto column = features.col(k);
    const double unit = scale_of(Eigen::VectorXd(column), scale);
    const double centre = scale == Scale::kSd || unit == 0
                              ? column.mean()
                              : median_of({column.begin(), column.end()});
    result.col(k) = (column.array() - centre) / (unit > 0 ? unit : 1);
  }
  return result;
}

}  // namespace bundlesim
