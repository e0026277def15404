#include "estimators/search/restarts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "estimators/search/minimise.hpp"
#include "estimators/search/sketch.hpp"

namespace bundlesim {
namespace {

constexpr int kFewRuns = 8;
/// A minimum that one run in ten finds escapes so many about once in a thousand times.
constexpr int kManyRuns = 64;
constexpr int kRepeats = 4;
/// Two values of a coefficient are at one place, or distant, by these shares of `gap_between`.
constexpr double kSamePlace = 0.05, kDistant = 0.25;

/// A run's time grows with the coefficients and, once they are many, with the pairs.
int runs_within_effort(const SignCriterion& criterion) {
  constexpr double kEffort = 4e7, kPairsOfOverhead = 1e5, kLeastRuns = 2, kMostRuns = 100;
  const double each = criterion.model().dimension *
                      std::max(static_cast<double>(criterion.pairs()), kPairsOfOverhead);
  return static_cast<int>(std::clamp(kEffort / each, kLeastRuns, kMostRuns));
}

/// As a share of the best value or, for one near zero, of a twentieth of the range.
double gap_between(double best, double other, const Range& range) {
  constexpr double kLeastScale = 0.05;
  return std::abs(other - best) / std::max(std::abs(best), kLeastScale * range.width());
}

int times_found(const std::vector<Optimum>& ends) {
  return static_cast<int>(std::ranges::count(ends, ends.front().loss, &Optimum::loss));
}

/// The ends are in order of their losses.
bool is_settled(const std::vector<Optimum>& ends, const Range& range) {
  if (std::ssize(ends) >= kManyRuns) return times_found(ends) >= kRepeats;
  const auto near = [&](double a, double b) { return gap_between(a, b, range) <= kSamePlace; };
  return std::ssize(ends) >= kFewRuns && std::ranges::all_of(ends, [&](const Optimum& end) {
           return std::ranges::equal(ends.front().theta, end.theta, near);
         });
}

/// The coefficients in which a rival is distant from the best end. A rival is worse by less than
/// two typical pairs, or is the second best, which another seed might well have returned.
std::vector<int> contested_in(const std::vector<Optimum>& ends, double pair_loss,
                              const Range& range) {
  constexpr double kRivalPairs = 1.5;
  const Optimum& best = ends.front();
  std::vector<int> contested;
  for (int k = 0; k < std::ssize(best.theta); ++k) {
    const auto contests = [&](const Optimum& end) {
      const bool rival = end.loss <= ends[1].loss ||
                         static_cast<double>(end.loss - best.loss) <= kRivalPairs * pair_loss;
      return rival && gap_between(best.theta[k], end.theta[k], range) > kDistant;
    };
    if (std::ranges::any_of(ends, contests)) contested.push_back(k);
  }
  return contested;
}

}  // namespace

Optimum minimise_repeatedly(const SignCriterion& criterion, const Search& search,
                            const Stream& stream) {
  if (search.searches == 1) return minimise(criterion, search, stream);
  const int most =
      search.searches == Search::kWithinEffort ? runs_within_effort(criterion) : search.searches;
  std::vector<Optimum> ends;
  for (int run = 0; run < most && !is_settled(ends, search.range); ++run) {
    Optimum optimum = minimise(criterion, search, run == 0 ? stream : stream.fork("run", run));
    const auto place = std::ranges::upper_bound(ends, optimum.loss, {}, &Optimum::loss);
    ends.insert(place, std::move(optimum));
  }
  Optimum best = ends.front();
  best.searches = static_cast<int>(ends.size());
  best.found = times_found(ends);
  best.contested = contested_in(ends, typical_pair_loss(criterion), search.range);
  return best;
}

void report_search(const Optimum& optimum, const Range& range,
                   const std::vector<std::string>& names, const std::string& stage, bool explain,
                   Fit& fit) {
  constexpr double kLargeShare = 0.05;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const double share = optimum.plateau[k].width() / range.width();
    if (share < kLargeShare) continue;
    fit.warnings.push_back(
        fmt::format("the criterion is flat in {} over {:.0f}% of the search range, so the data say "
                    "little about it",
                    names[k], 100 * share));
  }
  if (explain && optimum.searches > 1) {
    fit.diagnostics.push_back({stage + "searches from new starts", 1.0 * optimum.searches, ""});
    fit.diagnostics.push_back(
        {stage + "searches that found the best value", 1.0 * optimum.found, ""});
  }
  std::vector<std::string> contested(optimum.contested.size());
  std::ranges::transform(optimum.contested, contested.begin(), [&](int k) { return names[k]; });
  if (contested.empty()) return;
  fit.warnings.push_back(
      fmt::format("distant values of {} do about as well as the estimate, so the criterion hardly "
                  "singles it out",
                  fmt::join(contested, ", ")));
}

}  // namespace bundlesim
