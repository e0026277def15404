#include "estimators/logit/terms.hpp"

#include <algorithm>

#include "estimators/parameters.hpp"
#include "numerics/least_squares.hpp"

// A regressor that is the same for all goods, as a constant is, shows only in the differences
// between the sets that occur. Where everybody takes one brand, say, the brands' indicators sum to
// one, and one brand must be the base. So each good and bundle has an indicator over those sets,
// and its coefficient is free if the indicators before it do not determine its own.
namespace bundlesim {
namespace {

using Standing = LinearUtilities::Standing;

/// Over the sets that occur, less its value in the first.
Eigen::VectorXd set_indicator(const ChoiceSets& occurring, GoodSet goods) {
  Eigen::VectorXd indicator(occurring.count());
  for (GoodSet choice = 0, next = 0; choice < occurring.size(); ++choice) {
    if (occurring[choice]) indicator[next++] = contains(choice, goods) ? 1 : 0;
  }
  return indicator.array() - indicator[0];
}

/// The goods from the last to the first, so that the first is the base, and then the bundles.
std::vector<GoodSet> in_order_of_precedence(int goods) {
  std::vector<GoodSet> owners = constants_beside(FixedEffects::kNone, goods);
  std::reverse(owners.begin(), owners.begin() + goods);
  return owners;
}

Standing standing_in(ColumnSpan& span, const Eigen::VectorXd& indicator) {
  const bool is_new = span.add(indicator);
  return indicator.isZero(0) ? Standing::kAbsent : is_new ? Standing::kFree : Standing::kBase;
}

void number_coefficients(const Layout& layout, FixedEffects effects, LinearUtilities& u) {
  int count = static_cast<int>(u.parameters.size());
  for (int i = 0; i < layout.index_count(); ++i) {
    const int owner = owner_of_slopes(layout, i);
    u.normalised.push_back(layout.width(i) == 0 ? -1 : owner == i ? count++ : u.normalised[owner]);
  }
  u.constants.assign(layout.choices(), -1);
  for (const GoodSet owner : constants_beside(effects, layout.goods)) u.constants[owner] = count++;
  u.standing.assign(count, Standing::kAbsent);
  u.columns.resize(count);
  u.uncentre.setIdentity(count, count);
  u.at_means.setZero(count, layout.choices());
}

/// Each row's share of the weights.
Eigen::VectorXd row_shares(const Sample& sample) {
  Eigen::VectorXd shares(sample.rows());
  for (int i = 0; i < sample.people(); ++i) {
    std::fill(&shares[0] + sample.first_row[i], &shares[0] + sample.first_row[i + 1],
              sample.weight(i));
  }
  return shares / shares.sum();
}

}  // namespace

std::vector<GoodSet> constants_beside(FixedEffects effects, int goods) {
  if (effects == FixedEffects::kAll) return {};
  std::vector<GoodSet> owners = bundles_of(goods);
  for (int j = goods - 1; j >= 0 && effects == FixedEffects::kNone; --j) {
    owners.insert(owners.begin(), GoodSet{1} << j);
  }
  return owners;
}

LinearUtilities::LinearUtilities(const Sample& sample, FixedEffects effects, bool rho_b)
    : parameters(free_parameters(sample.layout, rho_b)) {
  const Layout& layout = sample.layout;
  for (const GoodSet choice : sample.choice) occurring.set(choice);
  number_coefficients(layout, effects, *this);
  const std::vector<GoodSet> owners = in_order_of_precedence(layout.goods);

  ColumnSpan of_constants;
  for (const GoodSet owner : owners) {
    const Standing own = standing_in(of_constants, set_indicator(occurring, owner));
    if (constants[owner] < 0) continue;
    standing[constants[owner]] = own;
    at_means(constants[owner], owner) = 1;
    if (own != Standing::kFree) continue;
    regressors.push_back({constants[owner], owner, Eigen::VectorXd::Ones(sample.rows())});
  }

  const Eigen::VectorXd shares = row_shares(sample);
  ColumnSpan of_common;
  for (const GoodSet owner : owners) {
    const auto found = std::ranges::find(layout.indices, owner, &Index::goods);
    const Eigen::VectorXd indicator = set_indicator(occurring, owner);
    if (found == layout.indices.end() || indicator.isZero(0)) continue;
    const int i = static_cast<int>(found - layout.indices.begin());
    const Eigen::VectorXd absorbing = of_constants.regress(indicator).coefficients;
    const auto add = [&](int position, const auto& values, const Covariate& covariate) {
      const double mean = values.dot(shares);
      regressors.push_back({position, owner, values.array() - mean});
      standing[position] = Standing::kFree;
      columns[position].insert(columns[position].begin(), covariate.name);
      at_means(position, owner) = mean;
      for (int k = 0; k < std::ssize(owners); ++k) {
        if (constants[owners[k]] >= 0)
          uncentre(constants[owners[k]], position) -= absorbing[k] * mean;
      }
    };
    if (layout.width(i) > 0) add(normalised[i], sample.x[i].col(0), found->covariates[0]);
    const Standing common = standing_in(of_common, indicator);
    for (int c = 0; c < std::ssize(parameters); ++c) {
      const Parameter& p = parameters[c];
      if (!enters(layout, p, i)) continue;
      if (!p.common) {
        add(c, sample.x[i].col(p.column), found->covariates[p.column]);
      } else if (common == Standing::kFree) {
        add(c, sample.common.col(p.column), layout.common[p.column]);
      } else {
        standing[c] = common;
      }
    }
  }
}

}  // namespace bundlesim
