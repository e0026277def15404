#include "applied/calibration/levels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "applied/fitting/shares.hpp"
#include "estimators/inference/interval.hpp"

namespace bundlesim {
namespace {

using ByChoice = std::array<double, 1 << kMaxGoods>;
using ByGood = std::array<double, kMaxGoods>;

/// What the levels are to match. A good's switches count the pairs of a person's periods of which
/// one has it, over the person's periods, so that long histories do not rule.
struct ChoiceMoments {
  ByChoice shares{};
  ByGood switches{};
};

ByGood observed_switches(const Sample& sample) {
  ByGood switches{};
  for (int i = 0; i < sample.people(); ++i) {
    const double periods = sample.first_row[i + 1] - sample.first_row[i];
    for (int j = 0; j < sample.layout.goods; ++j) {
      double with = 0;
      for (int row = sample.first_row[i]; row < sample.first_row[i + 1]; ++row) {
        with += sample.choice[row] >> j & 1;
      }
      switches[j] += sample.weight(i) * with * (periods - with) / periods;
    }
  }
  return switches;
}

/// The expected moments, exact over the Gumbel errors and simulated over the lasting tastes.
class MomentModel {
 public:
  MomentModel(const Sample& sample, Stream stream)
      : sample_(sample),
        goods_(sample.layout.goods),
        choices_(sample.layout.choices()),
        draws_(sample.layout.panel() ? 2 * (1 + 2000 / sample.people()) : 1) {
    for (int i = 0; i < sample.layout.index_count(); ++i) {
      const double mean = sample.x[i].mean();
      for (int d = 0; d < choices_; ++d) {
        if (contains(d, sample.layout.indices[i].goods)) centres_[d] += mean;
      }
    }
    for (int row = 0; row < sample.rows(); ++row) add_odds(row);
    // Each draw is followed by its mirror image.
    for (int pair = 0; pair < sample.people() * (draws_ / 2); ++pair) {
      for (int j = 0; j < goods_; ++j)
        tastes_.push_back(normal_half_width(2 * stream.uniform() - 1));
      for (int j = 0; j < goods_; ++j) tastes_.push_back(-tastes_[tastes_.size() - goods_]);
    }
  }

  /// Each choice's mean utility, which the model leaves out so that its levels start near zero.
  const ByChoice& centres() const { return centres_; }

  ChoiceMoments at(const ByChoice& levels, const ByGood& spreads) const {
    ChoiceMoments moments;
    ByChoice factors{};
    for (int d = 0; d < choices_; ++d) factors[d] = std::exp(levels[d]);
    double rows = 0;
    for (int i = 0; i < sample_.people(); ++i) {
      rows += sample_.weight(i) * (sample_.first_row[i + 1] - sample_.first_row[i]);
      for (int draw = 0; draw < draws_; ++draw) {
        ByChoice own = factors;
        for (int j = 0; j < goods_ && !tastes_.empty(); ++j) {
          const double taste = std::exp(spreads[j] * tastes_[(i * draws_ + draw) * goods_ + j]);
          for (int d = 0; d < choices_; ++d) own[d] *= (d >> j & 1) != 0 ? taste : 1;
        }
        add_person(i, own.data(), moments);
      }
    }
    for (double& share : moments.shares) share /= rows;
    return moments;
  }

 private:
  void add_odds(int row) {
    ByChoice utility{};
    for (int d = 0; d < choices_; ++d) {
      utility[d] = -centres_[d];
      for (int i = 0; i < sample_.layout.index_count(); ++i) {
        if (contains(d, sample_.layout.indices[i].goods)) utility[d] += sample_.x[i](row, 0);
      }
    }
    const double most = *std::max_element(utility.begin(), utility.begin() + choices_);
    for (int d = 0; d < choices_; ++d) odds_.push_back(std::exp(utility[d] - most));
  }

  void add_person(int person, const double* factors, ChoiceMoments& moments) const {
    const double weight = sample_.weight(person) / draws_;
    const int first = sample_.first_row[person];
    const int periods = sample_.first_row[person + 1] - first;
    ByGood sums{};
    ByGood variances{};
    for (int row = first; row < first + periods; ++row) {
      const double* odds = &odds_[row * choices_];
      double total = 0;
      for (int d = 0; d < choices_; ++d) total += odds[d] * factors[d];
      for (int d = 0; d < choices_; ++d) moments.shares[d] += weight * odds[d] * factors[d] / total;
      for (int j = 0; j < goods_ && periods > 1; ++j) {
        double p = 0;
        for (int d = 0; d < choices_; ++d) p += (d >> j & 1) * odds[d] * factors[d] / total;
        sums[j] += p;
        variances[j] += p * (1 - p);
      }
    }
    for (int j = 0; j < goods_; ++j) {
      moments.switches[j] += weight * (sums[j] * (periods - sums[j]) - variances[j]) / periods;
    }
  }

  const Sample& sample_;
  int goods_;
  int choices_;
  int draws_;
  ByChoice centres_{};
  /// Row by row, exp(utility) of each choice.
  std::vector<double> odds_;
  /// Standard normal, by person, draw and good.
  std::vector<double> tastes_;
};

}  // namespace

Levels match_levels(const Sample& utilities, Stream stream) {
  constexpr int kMostSteps = 500;
  constexpr double kLogisticVariance = 3.29;
  constexpr double kMostVariance = 100;
  const Layout& layout = utilities.layout;
  const MomentModel model(utilities, stream);
  const std::vector<double> shares = choice_shares(utilities);
  const ByGood switches = observed_switches(utilities);
  ByChoice levels{};
  ByGood spreads{};
  // Berry's contraction for the levels. Switches fall about as the errors' total spread rises.
  double miss = 1;
  for (int step = 0; step < kMostSteps && miss > 1e-3; ++step) {
    const ChoiceMoments expected = model.at(levels, spreads);
    miss = 0;
    for (int d = 0; d < layout.choices(); ++d) {
      // A choice that nobody makes gets half a row, since its level must be finite.
      const double target = std::max(shares[d], 0.5 / utilities.rows());
      levels[d] += std::clamp(std::log(target / expected.shares[d]), -3.0, 3.0);
      miss = std::max(miss, std::abs(target - expected.shares[d]) / std::sqrt(target));
    }
    for (int d = layout.choices() - 1; d >= 0; --d) levels[d] -= levels[0];
    for (int j = 0; j < layout.goods && layout.panel() && step < kMostSteps / 2; ++j) {
      const double total = (spreads[j] * spreads[j] + kLogisticVariance) * expected.switches[j] /
                           std::max(switches[j], 1e-9);
      const double next = std::sqrt(std::clamp(total - kLogisticVariance, 0.0, kMostVariance));
      miss = std::max(miss, 0.2 * std::abs(next - spreads[j]));
      spreads[j] = next;
    }
  }

  // A choice's level is the sum of the constants of all that it contains.
  Levels result{std::vector<double>(layout.choices()), {}};
  for (int d = 1; d < layout.choices(); ++d) {
    result.constants[d] = levels[d] - model.centres()[d];
    for (int part = 1; part < d; ++part) {
      if (contains(d, part)) result.constants[d] -= result.constants[part];
    }
  }
  if (layout.panel()) result.spreads.assign(spreads.begin(), spreads.begin() + layout.goods);
  return result;
}

}  // namespace bundlesim
