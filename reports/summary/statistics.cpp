#include "reports/summary/statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "model/error.hpp"
#include "model/scoring.hpp"
#include "numerics/moments.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The terms of a statistic in which each fit speaks for itself.
template <double (*Term)(const Estimate&, const Evidence&)>
std::vector<double> each_fit(const Evidence& evidence) {
  std::vector<double> terms;
  terms.reserve(evidence.fits.size());
  for (const Estimate& fit : evidence.fits) terms.push_back(Term(fit, evidence));
  return terms;
}

namespace term {

double value(const Estimate& e, const Evidence& /*on*/) { return e.value; }
double error(const Estimate& e, const Evidence& on) { return e.value - on.truth; }
double absolute(const Estimate& e, const Evidence& on) { return std::abs(error(e, on)); }
double squared(const Estimate& e, const Evidence& on) { return error(e, on) * error(e, on); }
double relative(const Estimate& e, const Evidence& on) {
  return on.truth == 0 ? kMissing : error(e, on) / on.truth;
}
double reported(const Estimate& e, const Evidence& /*on*/) { return e.standard_error; }
double edge(const Estimate& e, const Evidence& /*on*/) {
  return std::isnan(e.value) ? kMissing : e.at_edge;
}
double length(const Estimate& e, const Evidence& /*on*/) { return e.upper - e.lower; }
double hit(const Estimate& e, const Evidence& on) { return covers(e, on.truth); }
double miss(const Estimate& e, const Evidence& on) { return 1 - hit(e, on); }
double below(const Estimate& e, const Evidence& on) { return miss(e, on) * (e.upper < on.truth); }
double above(const Estimate& e, const Evidence& on) { return miss(e, on) * (e.lower > on.truth); }
double not_zero(const Estimate& e, const Evidence& /*on*/) { return 1 - covers(e, 0); }
double detected(const Estimate& e, const Evidence& /*on*/) { return detects(e); }

}  // namespace term

std::vector<double> unbiased_coverage_terms(const Evidence& evidence) {
  TermMoments values;
  for (const Estimate& fit : evidence.fits) values.add(fit.value);
  Evidence centred = evidence;
  centred.truth = values.count > 0 ? values.mean : kMissing;
  return each_fit<term::hit>(centred);
}

std::vector<double> time_terms(const Evidence& evidence) {
  constexpr double kMilliseconds = 1000;
  std::vector<double> terms(evidence.fits.size(), kMissing);
  std::ranges::transform(evidence.seconds, terms.begin(),
                         [](double seconds) { return kMilliseconds * seconds; });
  return terms;
}

constexpr Statistic kStatistics[] = {
    {"MBIAS", "mean error", Topic::kEstimates, Reduction::kMean, Aim::kZero, "estimate",
     each_fit<term::error>},
    {"RMSE", "root mean squared error", Topic::kEstimates, Reduction::kRootMean, Aim::kZero,
     "estimate", each_fit<term::squared>},
    {"MED", "median error", Topic::kEstimates, Reduction::kMedian, Aim::kZero, "estimate",
     each_fit<term::error>},
    {"MAD", "median absolute error", Topic::kEstimates, Reduction::kMedian, Aim::kZero, "estimate",
     each_fit<term::absolute>},
    {"MSE", "mean squared error", Topic::kEstimates, Reduction::kMean, Aim::kZero, "estimate",
     each_fit<term::squared>},
    {"REL_BIAS", "mean error over the true value", Topic::kEstimates, Reduction::kMean, Aim::kZero,
     "estimate", each_fit<term::relative>},
    {"MEAN", "mean estimate", Topic::kEstimates, Reduction::kMean, Aim::kTruth, "estimate",
     each_fit<term::value>},
    {"SD", "standard deviation of the estimates", Topic::kEstimates, Reduction::kDeviation,
     Aim::kZero, "estimate", each_fit<term::value>},
    {"SE", "mean reported standard error", Topic::kEstimates, Reduction::kMean, Aim::kNone,
     "standard error", each_fit<term::reported>},
    {"SE_RATIO", "root mean square of the standard errors, over the SD of the estimates",
     Topic::kEstimates, Reduction::kMean, Aim::kOne, "finite standard error", error_ratio_terms},
    {"EDGE", "share of estimates at the edge of the search box", Topic::kEstimates,
     Reduction::kRate, Aim::kNone, "estimate", each_fit<term::edge>},
    {"TIME", "mean CPU milliseconds of a fit, shared equally among the points of a grid",
     Topic::kEstimates, Reduction::kMean, Aim::kZero, "CPU time", time_terms},
    {"COVERAGE", "share of intervals that hold the true value", Topic::kIntervals, Reduction::kRate,
     Aim::kLevel, "interval", each_fit<term::hit>},
    {"LENGTH", "mean length of the intervals", Topic::kIntervals, Reduction::kMean, Aim::kZero,
     "interval", each_fit<term::length>},
    {"BE_COVERAGE",
     "share of intervals that hold the mean estimate: coverage with the bias removed",
     Topic::kIntervals, Reduction::kRate, Aim::kLevel, "interval", unbiased_coverage_terms},
    {"MISS_BELOW", "share of intervals that lie below the true value", Topic::kIntervals,
     Reduction::kRate, Aim::kHalfSize, "interval", each_fit<term::below>},
    {"MISS_ABOVE", "share of intervals that lie above the true value", Topic::kIntervals,
     Reduction::kRate, Aim::kHalfSize, "interval", each_fit<term::above>},
    {"SIZE", "share of intervals that reject the true value", Topic::kIntervals, Reduction::kRate,
     Aim::kSize, "interval", each_fit<term::miss>},
    {"POWER", "share of intervals that reject zero", Topic::kIntervals, Reduction::kRate,
     Aim::kPower, "interval", each_fit<term::not_zero>},
    {"REJECT", "share of tests that reject the null", Topic::kRejections, Reduction::kRate,
     Aim::kPower, "test", each_fit<rejection>},
    {"REJECT_ADJ", "share that reject once the critical value gives the nominal size at the null",
     Topic::kRejections, Reduction::kMean, Aim::kPower, "test", adjusted_power_terms},
    {"DETECTED", "share of samples in which the test's lower bound is above zero", Topic::kTests,
     Reduction::kRate, Aim::kPower, "test", each_fit<term::detected>},
};

/// The estimates of a quantity in these replications, with the intervals that the statistic judges.
std::vector<Estimate> judged_fits(const CellResults& results, std::size_t quantity,
                                  const Statistic& statistic,
                                  std::span<const std::uint32_t> replications) {
  const double level = level_of(statistic, results.cell);
  std::vector<Estimate> fits(replications.size());
  for (std::size_t i = 0, row = 0; i < fits.size(); ++i) {
    while (row < results.size() && results.replication[row] < replications[i]) ++row;
    if (row == results.size() || results.replication[row] != replications[i]) continue;
    if (results.status[row] == 0) fits[i] = results.estimate(row, quantity);
    if (!std::isnan(statistic.level)) fits[i].lower = fits[i].upper = kMissing;
    if (statistic.topic != Topic::kEstimates) fits[i] = with_interval(fits[i], level);
  }
  return fits;
}

}  // namespace

std::span<const Statistic> all_statistics() { return kStatistics; }

const Statistic& statistic_named(const std::string& name, const std::string& place) {
  std::vector<std::string> names;
  const std::string wanted = upper_case(name);
  const std::size_t bar = wanted.find_last_not_of("0123456789.");
  const bool at_level = bar < wanted.size() - 1 && wanted[bar] == '_';
  for (const Statistic& statistic : kStatistics) {
    if (statistic.name == wanted) return statistic;
    if (at_level && statistic.has_levels() && statistic.name == wanted.substr(0, bar)) {
      const Value level =
          number_option(wanted, 95.0, 50, 99.99, "").read(wanted.substr(bar + 1), place);
      return statistic_at(statistic, std::get<double>(level) / 100);
    }
    names.emplace_back(statistic.name);
  }
  throw InputError(place, unknown_name("statistic", wanted, names));
}

const Statistic& statistic_at(const Statistic& statistic, double level) {
  struct Made {
    std::string meaning;
    Statistic statistic;
  };
  static std::mutex mutex;
  static std::map<std::string, Made> by_name;
  const std::scoped_lock lock(mutex);
  const auto [entry, fresh] = by_name.try_emplace(
      fmt::format("{}_{:g}", statistic.name, 100 * level),
      Made{fmt::format("{} at the {:g}% level, from standard errors{}", statistic.name, 100 * level,
                       statistic.topic == Topic::kRejections ? " or p-values" : ""),
           statistic});
  Statistic& made = entry->second.statistic;
  if (fresh) {
    made.name = entry->first;
    made.meaning = entry->second.meaning;
    made.level = level;
    if (made.topic == Topic::kIntervals) made.needs = "standard error";
  }
  return made;
}

double level_of(const Statistic& statistic, const Cell& cell) {
  return std::isnan(statistic.level) ? nominal_level(cell) : statistic.level;
}

std::vector<double> terms_of(const CellResults& results, std::size_t quantity,
                             const Statistic& statistic, const Null& null, Replications only) {
  Evidence evidence{judged_fits(results, quantity, statistic, results.replication),
                    {},
                    results.seconds,
                    results.cell.truth[quantity],
                    null.value,
                    level_of(statistic, results.cell)};
  if (null.cell != nullptr) {
    evidence.under_null = judged_fits(*null.cell, quantity, statistic, results.replication);
  }
  const auto left_out = [&](std::size_t row) {
    return results.status[row] != 0 ||
           (only && !std::ranges::binary_search(*only, results.replication[row]));
  };
  for (std::size_t row = 0; row < results.size(); ++row) {
    if (left_out(row)) evidence.fits[row] = {};
  }
  std::vector<double> terms = statistic.terms(evidence);
  for (std::size_t row = 0; row < results.size(); ++row) {
    if (left_out(row)) terms[row] = kMissing;
  }
  return terms;
}

}  // namespace bundlesim::reports
