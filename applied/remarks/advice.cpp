#include "applied/remarks/advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "applied/checks/suitability.hpp"
#include "estimators/logit/logit.hpp"
#include "estimators/pairwise/pairwise.hpp"

namespace bundlesim {
namespace {

Method default_method(const std::shared_ptr<const Estimator>& estimator) {
  return Method{estimator, Options(estimator->options())}.turned(Switch::Part::kConstants, true);
}

/// A clause runs from a semicolon to the next, or to the end of its sentence.
void erase_clauses_naming(std::string& text, const std::string& name) {
  for (std::size_t at = text.find("; "); at != std::string::npos;) {
    const std::size_t end = std::min({text.find("; ", at + 1), text.find(". ", at),
                                      text.size() - (text.ends_with('.') ? 1 : 0)});
    const std::string words = text.substr(at, end - at) + ' ';
    if (words.find(' ' + name + ' ') != std::string::npos) {
      text.erase(at, end - at);
    } else {
      ++at;
    }
    at = text.find("; ", at);
  }
}

}  // namespace

bool succeeds(const Method& method, const Dataset& trial) try {
  EstimationSettings settings;
  settings.threads = 1;
  estimate(trial, method.point_estimates_only(), settings);
  return true;
} catch (const std::runtime_error&) {
  return false;
}

Dataset trial_data(const Dataset& data) {
  constexpr int kTrialRows = 1000;
  constexpr int kTrialPeople = 100;
  const Sample& all = data.sample;
  const auto enough = std::ranges::lower_bound(all.first_row, kTrialRows) - all.first_row.begin();
  std::vector<int> people(std::min(all.people(), std::max(static_cast<int>(enough), kTrialPeople)));
  std::iota(people.begin(), people.end(), 0);
  return {select_people(all, people), data.summary, data.signs};
}

std::string with_suited_estimators(std::string reason, const Method& method,
                                   const Registry<Estimator>& estimators, const Dataset& data) {
  const Dataset trial = trial_data(data);
  const std::vector<Eigen::MatrixXd>& x = data.sample.x;
  const bool alike = x[0].cols() == x[1].cols() && x[0] == x[1];
  std::vector<std::string> suited;
  for (const auto& estimator : estimators.entries()) {
    if (estimator == method.estimator) continue;
    erase_clauses_naming(reason, estimator->name());
    const Method other = default_method(estimator);
    // Only an assumed distribution can tell apart goods whose covariates are all the same.
    if (alike && !other.traits(data.sample.layout).parametric) continue;
    if (obstacle_to(other, data).empty() && succeeds(other, trial)) {
      suited.push_back(estimator->name());
    }
  }
  if (suited.empty()) return reason;
  return fmt::format("{}. These data suit: {}", reason, fmt::join(suited, ", "));
}

void add_advice(Estimation& result, const Dataset& trial) {
  const Layout& layout = result.data.layout;
  const Traits traits = result.method.traits(layout);
  // Warnings may have guessed at the estimator too.
  const auto advise = [&](const std::shared_ptr<const Estimator>& other, const char* merit) {
    if (succeeds(default_method(other), trial)) {
      result.notes.push_back(fmt::format("--estimator {} {}.", other->name(), merit));
      return;
    }
    for (std::string& warning : result.warnings) erase_clauses_naming(warning, other->name());
  };
  if (layout.panel() && traits.pools_periods) {
    advise(make_clogit(), "allows for fixed effects");
  } else if (!traits.parametric && result.complements.empty()) {
    advise(layout.panel() ? make_clogit() : make_logit(),
           "estimates whether the goods are complements");
  }
  if (traits.matching)
    advise(make_pairwise(), "matches on the indices alone, and keeps more pairs");
}

}  // namespace bundlesim
