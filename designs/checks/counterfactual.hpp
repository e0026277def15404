#pragma once

#include <optional>
#include <set>

#include "designs/sampling/histories.hpp"

/// What a formula depends on, and what it would give if that were otherwise.
namespace bundlesim {

/// What a formula reads, itself or through other variables.
struct Reach {
  /// Stands among the sources for the data file.
  static constexpr int kFile = -1;

  /// The covariates whose present values it reads, other than through "index". The search goes no
  /// further than these, so that the rest describes the errors.
  std::set<VariableColumn> covariates;
  /// The other columns whose present values it reads.
  std::set<VariableColumn> columns;
  /// The variables whose random numbers it rests on.
  std::set<int> sources;
  /// It can tell one period from another, as with t or a lag.
  bool timed = false;
};

Reach reach_of(const Process& process, const Expression& expression, int column);

/// The variables whose random numbers a column rests on.
std::set<int> sources_of(const Process& process, VariableColumn which);

using Replacements = std::map<VariableColumn, std::vector<double>>;

/// A term's utility if these covariates had other values now, while fixed effects and the past
/// stayed as they are. None if that takes a formula out of its domain, which no sample need do.
std::optional<std::vector<double>> utility_if(const Process& process, const Histories& people,
                                              const UtilityTerm& term, const Reach& reach,
                                              const Replacements& replacements);

/// The people with the opposite of each choice, and with the next person's values of `sources`.
/// Covariates stay. None if a formula leaves its domain.
std::optional<Histories> disturbed(const Process& process, Histories people,
                                   const std::set<int>& sources);

/// False where a formula names past choices to no effect, as with a coefficient of 0.
bool depends_on_choices(const Process& process, const Histories& people, const UtilityTerm& term);

/// The values that each person's successor has.
std::vector<double> of_next_person(std::vector<double> values, int periods);

/// "good 2", "bundle 1+2" or "choice none".
std::string term_label(const Process& process, const UtilityTerm& term);

/// Warnings, without those that repeat for one good what was said for another.
class Findings {
 public:
  explicit Findings(std::vector<std::string>& warnings) : warnings_(warnings) {}

  void add(const std::string& topic, const UtilityTerm& term, std::string warning) {
    if (topics_.emplace(topic, term.per).second) warnings_.push_back(std::move(warning));
  }

 private:
  std::vector<std::string>& warnings_;
  std::set<std::pair<std::string, Per>> topics_;
};

}  // namespace bundlesim
