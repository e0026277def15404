#pragma once

#include <vector>

#include "estimators/logit/likelihood.hpp"

namespace bundlesim {

/// The sum over a spell's possible histories runs over a lattice of at most this many points.
inline constexpr int kMostLatticePoints = 1 << 14;

/// Consecutive rows of one person, whose choices are not all the same.
struct Spell {
  int person;
  int first;
  int end;
};

struct Spells {
  std::vector<Spell> list;
  /// The people who have a spell.
  int people = 0;
  /// The people whose history was too long for one. It is halved until it fits, and each part has
  /// fixed effects of its own, which loses some precision and adds no bias.
  int split = 0;
};

Spells spells_of(const Sample& sample, FixedEffects effects);

struct ConditionalModel {
  FixedEffects effects;
  /// The choices that a history may hold.
  ChoiceSets sets;
  const std::vector<UtilityRegressor>& regressors;
  const Eigen::VectorXd& theta;
};

/// Of the likelihood of each spell, given how often in it each good was chosen (kGoods) or each
/// choice made (kAll). Those counts carry all that the spell says of the fixed effects.
Derivatives conditional_derivatives(const Sample& sample, const ConditionalModel& model,
                                    const std::vector<Spell>& spells, bool by_person);

}  // namespace bundlesim
