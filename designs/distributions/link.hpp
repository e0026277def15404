#pragma once

#include <Eigen/Core>
#include <map>
#include <vector>

#include "designs/distributions/copula.hpp"

namespace bundlesim {

/// A person's scores of one variable, as sums of the independent scores of several variables: for
/// the position of each of those, a matrix of weights. Scores are ordered by column, then period.
using Loadings = std::map<int, Eigen::MatrixXd>;

/// Those of a variable that is correlated with no other. `copula` may be null.
Loadings own_loadings(int position, const Copula* copula, int columns, int periods);

/// A variable that another states a correlation with.
struct LinkPartner {
  Loadings loadings;
  double latent = 0;
  /// For each score of the other, those of this one's scores that must have that correlation.
  std::vector<std::vector<int>> counterparts;
};

/// Makes each score its regression on its counterparts plus a residual, so that the variable keeps
/// the correlations of `own` and no partner changes. Fails at `node` if that cannot be.
Loadings linked_loadings(const Loadings& own, const std::vector<LinkPartner>& partners,
                         const JsonNode& node);

/// The scores of everyone. `independent` has each variable's independent scores, by position.
Columns apply_loadings(const Loadings& loadings, const std::vector<Columns>& independent,
                       int columns, std::size_t people);

}  // namespace bundlesim
