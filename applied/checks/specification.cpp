#include "applied/checks/specification.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "applied/checks/slopes.hpp"
#include "applied/checks/variation.hpp"
#include "applied/fitting/blocks.hpp"
#include "estimators/logit/bundle_logit.hpp"
#include "estimators/logit/logit.hpp"
#include "model/columns.hpp"

namespace bundlesim {
namespace {

/// Of a false warning on one sample, which the checks share.
constexpr double kFalseWarningChance = 0.04;
/// Enough to find any gap between slopes that matters.
constexpr int kMostRowsForSlopes = 100'000;
/// The conditional logit's cost grows as a power of the periods.
constexpr int kMostPeriodsChecked = 12;

/// The sample in which a longer history has only so many rows, at even steps. `rows` gets their
/// numbers.
Sample with_short_histories(Sample sample, std::vector<int>& rows) {
  std::vector<int> first_row{0};
  for (int i = 0; i < sample.people(); ++i) {
    const std::int64_t count = sample.first_row[i + 1] - sample.first_row[i];
    const std::int64_t kept = std::min<std::int64_t>(count, kMostPeriodsChecked);
    for (int k = 0; k < kept; ++k) {
      rows.push_back(sample.first_row[i] + static_cast<int>((k * count + i % count) / kept));
    }
    first_row.push_back(static_cast<int>(rows.size()));
  }
  for (int block = 0; block < block_count(sample.layout); ++block) {
    Eigen::MatrixXd& values = block_values(sample, block);
    values = Eigen::MatrixXd(values(rows, Eigen::indexing::all));
  }
  for (std::size_t k = 0; k < rows.size(); ++k) sample.choice[k] = sample.choice[rows[k]];
  sample.choice.resize(rows.size());
  sample.first_row = first_row;
  return sample;
}

/// For each regressor that has any, the differences between the periods' means, in each row. Period
/// effects bias a fit only as far as they move with these, however many periods there are.
Eigen::MatrixXd period_means(const Dataset& data) {
  const int count = std::ranges::max(data.periods) + 1;
  Eigen::MatrixXd columns(data.sample.rows(), 0);
  ColumnSpan span(kSingular);
  for_each_covariate(data.sample, [&](const Covariate& /*covariate*/, std::span<const double> x) {
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(count);
    Eigen::ArrayXd rows = Eigen::ArrayXd::Zero(count);
    for (std::size_t row = 0; row < x.size(); ++row) {
      sums[data.periods[row]] += x[row] - x[0];
      ++rows[data.periods[row]];
    }
    const Eigen::ArrayXd means = sums / rows - sums.sum() / rows.sum();
    const double size = means.abs().maxCoeff();
    const auto [least, most] = std::ranges::minmax(x);
    if (size <= 1e-9 * (most - least) || !span.add(means.matrix())) return;
    columns.conservativeResize(Eigen::NoChange, columns.cols() + 1);
    columns.rightCols(1) = (means(data.periods) / size).matrix();
  });
  return columns;
}

/// Whether an indicator for each period can join the common regressors.
bool admits_period_indicators(const Dataset& data, Comparing comparing) {
  const Sample& sample = data.sample;
  const int count = std::ranges::max(data.periods) + 1;
  if (count - 1 + sample.layout.common_count() > kMaxMappedColumns) return false;
  ColumnSpan indicators;
  const auto periods = Eigen::ArrayXi::Map(data.periods.data(), sample.rows());
  for (int t = 1; t < count; ++t) {
    if (!indicators.add(variation_of(sample, (periods == t).cast<double>(), comparing)))
      return false;
  }
  for (int j = 0; j < sample.layout.goods; ++j) {
    ColumnSpan span = indicators;
    for (const Eigen::MatrixXd* block : {&sample.x[j], &sample.common}) {
      for (const auto& column : block->colwise()) {
        if (!span.add(variation_of(sample, column, comparing))) return false;
      }
    }
  }
  return true;
}

std::string period_remedy(const Dataset& data, const Method& method, const Traits& traits) {
  const bool indicators = admits_period_indicators(
      data, traits.pools_periods ? Comparing::kEveryone : Comparing::kOwnPeriods);
  const std::string remedy =
      indicators ? "add an indicator for each period, with " + data.period_flags
                 : "add to --common what may explain them, such as a trend or the season";
  if (!traits.matching) return "To allow for them, " + remedy;
  return fmt::format("{} cannot allow for them; use --estimator {} and {}",
                     method.estimator->name(), logit_name(true), remedy);
}

}  // namespace

void check_specification(const Dataset& data, Estimation& estimation) {
  const Layout& layout = data.sample.layout;
  std::vector<int> rows;
  const Sample shortened = layout.panel() ? with_short_histories(data.sample, rows) : Sample();
  const Sample& sample = layout.panel() ? shortened : data.sample;
  const Traits traits = estimation.method.traits(layout);
  const FixedEffects effects =
      layout.panel() && !traits.pools_periods ? FixedEffects::kAll : FixedEffects::kNone;
  const double chance = kFalseWarningChance / (data.periods.empty() ? 1 : 2);
  if (!layout.separate_slopes) {
    const SlopeFindings slopes =
        compare_slopes(thinned(sample, kMostRowsForSlopes), effects, traits.parametric, chance);
    const char* remedy = "--slopes separate gives each good its own.";
    if (!slopes.fault.empty()) {
      estimation.warnings.push_back(
          fmt::format("The slopes seem to differ by good: {}. The fit takes them to be equal, and "
                      "may be biased. {}",
                      slopes.fault, remedy));
    } else if (!slopes.doubt.empty()) {
      estimation.notes.push_back(
          fmt::format("The goods answer unequally to their first covariates: {}. That is harmless "
                      "only if their "
                      "other slopes differ in the same proportion; {}",
                      slopes.doubt, remedy));
    }
  }
  if (data.periods.empty()) return;
  const BundleLogit logit(sample, effects, true);
  if (!logit.failure().empty()) return;
  const double p = logit.test_of_omitting(sample, period_means(data)(rows, Eigen::indexing::all));
  if (!(p < chance)) return;
  estimation.warnings.push_back(fmt::format(
      "Choices shift between periods by more than the regressors explain (p {} in a logit). Such "
      "period effects bias the slopes of regressors that move with time. {}.",
      p < 0.001 ? "< 0.001" : fmt::format("= {:.3f}", p),
      period_remedy(data, estimation.method, traits)));
}

}  // namespace bundlesim
