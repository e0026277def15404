#include "estimators/logit/conditional.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

// The histories with a spell's counts are the paths through a lattice of partial counts, from zero
// to the totals. One pass forwards sums over them, and one backwards gives each step's probability,
// so the work grows as a power of the number of periods, and not as its factorial.
namespace bundlesim {
namespace {

constexpr int kMostCounters = 1 << kMaxGoods;
using Counters = std::array<int, kMostCounters>;

/// A bit for each counter that the choice raises: its own, or the periods' and those of its goods.
unsigned counters_raised(FixedEffects effects, GoodSet choice) {
  return effects == FixedEffects::kAll ? 1U << choice : choice << 1 | 1U;
}

Counters spell_totals(const Sample& sample, FixedEffects effects, const Spell& spell) {
  Counters totals{};
  for (int row = spell.first; row < spell.end; ++row) {
    for (unsigned bits = counters_raised(effects, sample.choice[row]); bits; bits &= bits - 1) {
      ++totals[std::countr_zero(bits)];
    }
  }
  return totals;
}

/// Returns whether it had to be split.
bool add_spells(const Sample& sample, FixedEffects effects, const Spell& spell,
                std::vector<Spell>& spells) {
  const auto first = sample.choice.begin() + spell.first;
  if (std::count(first, sample.choice.begin() + spell.end, *first) == spell.end - spell.first) {
    return false;
  }
  double points = 1;
  for (const int total : spell_totals(sample, effects, spell)) points *= total + 1;
  if (points <= kMostLatticePoints) {
    spells.push_back(spell);
    return false;
  }
  const int middle = (spell.first + spell.end) / 2;
  add_spells(sample, effects, {spell.person, spell.first, middle}, spells);
  add_spells(sample, effects, {spell.person, middle, spell.end}, spells);
  return true;
}

/// Sums over the histories of one spell after another, in the same memory.
class HistorySums {
 public:
  HistorySums(const Sample& sample, const ConditionalModel& model)
      : sample_(sample),
        effects_(model.effects),
        sets_(model.sets),
        terms_(model.regressors),
        theta_(model.theta),
        choices_(sample.layout.choices()),
        size_(static_cast<int>(theta_.size())) {}

  void add(const Spell& spell, double weight, int column, Derivatives& sums) {
    set_regressors(spell);
    const int last = sum_forwards(spell_totals(sample_, effects_, spell));
    sum_backwards(last);
    // The regressors are measured from the observed history, whose own sum is therefore zero.
    const double* mean = &mean_[last * size_];
    sums.value -= weight * log_sum_[last];
    for (int k = 0; k < size_; ++k) sums.scores(k, column) -= weight * mean[k];
    add_symmetric(-weight / 2, mean, mean, sums.information);
    for (std::size_t cell = 0; cell < utility_.size(); ++cell) {
      add_symmetric(weight, &x_[cell * size_], &partner_[cell * size_], sums.information);
    }
  }

 private:
  /// One period's choice, which leads from a point of the lattice to another.
  struct Move {
    int from;
    int to;
    /// Period × choices + choice.
    int cell;
    /// The probability that a history which reaches `to` came this way.
    double share;
  };

  void add_symmetric(double factor, const double* a, const double* b, Eigen::MatrixXd& sum) const {
    for (int k = 0; k < size_; ++k) {
      if (a[k] == 0 && b[k] == 0) continue;
      for (int l = 0; l < size_; ++l) sum(l, k) += factor * (a[k] * b[l] + b[k] * a[l]);
    }
  }

  void set_regressors(const Spell& spell) {
    const int cells = (spell.end - spell.first) * choices_;
    x_.assign(cells * size_, 0);
    utility_.assign(cells, 0);
    for (const UtilityRegressor& term : terms_) {
      // What a fixed effect absorbs is taken out, so that a constant regressor is exactly zero.
      const bool absorbed = effects_ == FixedEffects::kAll || std::has_single_bit(term.goods);
      const double level = absorbed ? term.values[spell.first] : 0;
      for (int row = spell.first, cell = 0; row < spell.end; ++row) {
        const int observed = contains(sample_.choice[row], term.goods);
        for (int d = 0; d < choices_; ++d, ++cell) {
          const double value = (contains(d, term.goods) - observed) * (term.values[row] - level);
          x_[cell * size_ + term.coefficient] += value;
          utility_[cell] += theta_[term.coefficient] * value;
        }
      }
    }
  }

  /// Returns the last point. Points are numbered with the counters as their digits.
  int sum_forwards(const Counters& totals) {
    Counters jump{};
    int points = 1;
    for (int c = 0; c < choices_; ++c) {
      for (int d = 0; d < choices_; ++d)
        jump[d] += (counters_raised(effects_, d) >> c & 1) * points;
      points *= totals[c] + 1;
    }
    period_.assign(points, -1);
    log_sum_.assign(points, 0);
    mean_.assign(points * size_, 0);
    moves_.clear();
    period_[0] = 0;
    Counters digits{};
    unsigned positive = 0;
    for (int point = 1; point < points; ++point) {
      int c = 0;
      for (; digits[c] == totals[c]; ++c) digits[c] = 0;
      ++digits[c];
      positive = (positive >> c | 1U) << c;
      const std::size_t first = moves_.size();
      for (int d = 0; d < choices_; ++d) {
        const int from = point - jump[d];
        if (!sets_[d] || (counters_raised(effects_, d) & ~positive) != 0 || period_[from] < 0)
          continue;
        period_[point] = period_[from] + 1;
        const int cell = period_[from] * choices_ + d;
        moves_.push_back({from, point, cell, log_sum_[from] + utility_[cell]});
      }
      if (moves_.size() > first) join_moves(first, point);
    }
    return points - 1;
  }

  /// The moves from `first` on end at `point`, and their shares are still logarithms of sums.
  void join_moves(std::size_t first, int point) {
    double most = -std::numeric_limits<double>::infinity();
    for (std::size_t m = first; m < moves_.size(); ++m) most = std::max(most, moves_[m].share);
    double sum = 0;
    for (std::size_t m = first; m < moves_.size(); ++m) {
      sum += moves_[m].share = std::exp(moves_[m].share - most);
    }
    log_sum_[point] = most + std::log(sum);
    for (std::size_t m = first; m < moves_.size(); ++m) {
      Move& move = moves_[m];
      move.share /= sum;
      for (int k = 0; k < size_; ++k) {
        mean_[point * size_ + k] +=
            move.share * (mean_[move.from * size_ + k] + x_[move.cell * size_ + k]);
      }
    }
  }

  void sum_backwards(int last) {
    reached_.assign(last + 1, 0);
    reached_[last] = 1;
    partner_.assign(x_.size(), 0);
    for (std::size_t m = moves_.size(); m-- > 0;) {
      const auto& move = moves_[m];
      const double probability = reached_[move.to] * move.share;
      reached_[move.from] += probability;
      for (int k = 0; k < size_; ++k) {
        partner_[move.cell * size_ + k] +=
            probability * (mean_[move.from * size_ + k] + x_[move.cell * size_ + k] / 2);
      }
    }
  }

  const Sample& sample_;
  FixedEffects effects_;
  ChoiceSets sets_;
  const std::vector<UtilityRegressor>& terms_;
  const Eigen::VectorXd& theta_;
  int choices_;
  int size_;
  /// By cell. The second moment of a history's regressors is Σ x partner' + partner x'.
  std::vector<double> x_, partner_, utility_;
  /// By point: its period, or −1 if no history reaches it; the log of the sum of exp(utility) over
  /// those that do, and the mean of their regressors; the probability that a whole one passes it.
  std::vector<int> period_;
  std::vector<double> log_sum_, mean_, reached_;
  std::vector<Move> moves_;
};

}  // namespace

Spells spells_of(const Sample& sample, FixedEffects effects) {
  Spells spells;
  for (int person = 0; person < sample.people(); ++person) {
    const std::size_t before = spells.list.size();
    const Spell history{person, sample.first_row[person], sample.first_row[person + 1]};
    spells.split += add_spells(sample, effects, history, spells.list);
    spells.people += spells.list.size() > before;
  }
  return spells;
}

Derivatives conditional_derivatives(const Sample& sample, const ConditionalModel& model,
                                    const std::vector<Spell>& spells, bool by_person) {
  const std::vector<double> weights = weights_over_mean(sample);
  const auto add = [&](int first, int end, Derivatives& total) {
    HistorySums sums(sample, model);
    for (auto spell = std::ranges::lower_bound(spells, first, {}, &Spell::person);
         spell != spells.end() && spell->person < end; ++spell) {
      sums.add(*spell, weights.empty() ? 1 : weights[spell->person],
               by_person ? spell->person - first : 0, total);
    }
  };
  return sum_over_people(sample, static_cast<int>(model.theta.size()), by_person, add);
}

}  // namespace bundlesim
