#include "designs/checks/identification.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "designs/checks/diagnosis.hpp"
#include "designs/sampling/population.hpp"
#include "model/error.hpp"
#include "model/sample.hpp"

namespace bundlesim {
namespace {

struct Regressor {
  Covariate covariate;
  std::span<const double> values;
  /// Its coefficient is the one fixed at 1.
  bool first = false;
};

std::vector<Regressor> regressors_of(const Sample& sample) {
  std::vector<Regressor> regressors;
  const auto add = [&](const std::vector<Covariate>& names, const Eigen::MatrixXd& x, bool index) {
    for (int k = 0; k < x.cols(); ++k) {
      regressors.push_back({names[k], column_of(x, k), index && k == 0});
    }
  };
  for (std::size_t i = 0; i < sample.x.size(); ++i) {
    add(sample.layout.indices[i].covariates, sample.x[i], true);
  }
  add(sample.layout.common, sample.common, false);
  return regressors;
}

void warn_of_support(const Regressor& regressor, std::vector<std::string>& warnings) {
  const std::string& name = regressor.covariate.name;
  const bool discrete = regressor.covariate.discrete;
  const std::size_t distinct = std::set(regressor.values.begin(), regressor.values.end()).size();
  const bool few = distinct <= 20;
  if (regressor.first && (discrete || few)) {
    warnings.push_back(
        fmt::format("{} is discrete, but the first regressor of an index must be continuous; the "
                    "other coefficients are then known only to lie in a set",
                    name));
  } else if (!discrete && few && distinct > 1) {
    warnings.push_back(fmt::format(
        "{} takes only {} values; mark it \"discrete\": true so that it is matched exactly", name,
        distinct));
  } else if (discrete && distinct > regressor.values.size() / 100) {
    warnings.push_back(fmt::format(
        "{} is discrete but takes {} values, so few pairs will match on it", name, distinct));
  }
}

/// Gram–Schmidt over the regressors, on the variation that pairs have: within a person in a panel.
class Span {
 public:
  /// Adds the column, unless earlier ones all but explain it. Then it returns their names.
  std::vector<std::string> add(const std::string& name, Eigen::VectorXd rest) {
    rest /= rest.stableNorm();
    // The residual is this combination of the earlier columns, plus the new one.
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(names_.size() + 1);
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      const double projection = basis_[i].dot(rest);
      rest -= projection * basis_[i];
      weights.head(i + 1) -= projection * weights_[i];
    }
    std::vector<std::string> others;
    if (rest.squaredNorm() < 1e-3) {
      const double largest = weights.cwiseAbs().maxCoeff();
      for (std::size_t i = 0; i < names_.size(); ++i) {
        if (std::abs(weights[i]) > 0.01 * largest) others.push_back(names_[i]);
      }
      return others;
    }
    weights[names_.size()] = 1;
    weights_.emplace_back(weights / rest.norm());
    basis_.emplace_back(rest / rest.norm());
    names_.push_back(name);
    return others;
  }

 private:
  std::vector<std::string> names_;
  std::vector<Eigen::VectorXd> basis_;
  /// Each basis vector as a combination of the columns up to its own.
  std::vector<Eigen::VectorXd> weights_;
};

}  // namespace

Eigen::VectorXd deviations(std::span<const double> values, std::size_t group) {
  Eigen::VectorXd result = Eigen::Map<const Eigen::VectorXd>(values.data(), values.size());
  for (std::size_t first = 0; first < values.size(); first += group) {
    auto part = result.segment(first, group).array();
    part -= values[first];
    part -= part.mean();
  }
  return result;
}

void warn_of_rare_choices(const std::vector<double>& shares, std::vector<std::string>& warnings) {
  for (GoodSet choice = 0; choice < shares.size(); ++choice) {
    if (shares[choice] == 0) {
      warnings.push_back(fmt::format("nobody makes the choice '{}'", choice_label(choice)));
    } else if (shares[choice] < 0.005) {
      warnings.push_back(fmt::format("almost nobody ({:.2g}%) makes the choice '{}'",
                                     100 * shares[choice], choice_label(choice)));
    }
  }
}

void warn_of_covariates(const Sample& sample, std::vector<std::string>& warnings) {
  const bool panel = sample.layout.panel();
  const char* where = panel ? " over a person's periods" : "";
  Span span;
  for (const Regressor& regressor : regressors_of(sample)) {
    warn_of_support(regressor, warnings);
    const std::string& name = regressor.covariate.name;
    const Eigen::VectorXd varied =
        deviations(regressor.values, panel ? sample.layout.periods : sample.rows());
    if (varied.isZero(0)) {
      warnings.push_back(
          fmt::format("{} does not vary{}, so its coefficient is not identified", name, where));
    } else if (const auto others = span.add(name, varied); !others.empty()) {
      warnings.push_back(
          fmt::format("{} is collinear with {}{}, so their effects cannot be told apart", name,
                      fmt::join(others, ", "), where));
    }
  }
}

void warn_of_utilities(const Process& process, const Population& population,
                       std::vector<std::string>& warnings) {
  for (const UtilityTerm& term : process.terms) {
    if (!term.index) continue;
    const std::string owner =
        per_name(term.per) + " " + choice_label(process.layout.indices[*term.index].goods);
    const std::vector<double> before = population.utility(term);
    std::vector<double> after;
    try {
      after = population.utility(term, 1e-3);
    } catch (const InputError&) {
      continue;  // The step left the formula's domain, which no sample need do.
    }
    std::size_t falls = 0;
    for (std::size_t row = 0; row < before.size(); ++row) {
      falls += after[row] < before[row] - 1e-12 * std::abs(before[row]);
    }
    const bool bundle = term.per == Per::kBundle;
    if (falls > 0) {
      warnings.push_back(
          fmt::format("the utility of {} falls with its index in {:.3g}% of the rows{}; the "
                      "estimators assume that it rises",
                      owner, 100.0 * falls / before.size(), bundle ? ", as when eta < 0" : ""));
    } else if (after == before) {
      warnings.push_back(
          fmt::format("the utility of {} does not depend on its index{}, so its coefficients are "
                      "not identified",
                      owner, bundle ? " (there is no interaction)" : ""));
    }
  }
}

}  // namespace bundlesim
