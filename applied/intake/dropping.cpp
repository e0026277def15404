#include "applied/intake/dropping.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "model/error.hpp"

namespace bundlesim::intake {
namespace {

/// Whether each case has every value. Counts those that do not, and tells of them in `losses`.
std::vector<bool> complete_cases(Source& source, std::vector<std::string>& losses) {
  std::vector<bool> complete(source.cases.count, true);
  std::vector<std::string> causes;
  for (const auto& entry : source.variables()) {
    const Variable& variable = entry.second;
    std::size_t count = 0;
    for (std::size_t i = 0; i < complete.size(); ++i) {
      if (variable.rows[i] != kNoRow) continue;
      complete[i] = false;
      ++count;
    }
    if (count > 0) causes.push_back(fmt::format("{} {}", variable.name, count));
  }
  DataSummary& summary = source.summary;
  summary.rows_missing = std::count(complete.begin(), complete.end(), false);
  if (!causes.empty()) {
    losses.push_back(fmt::format("Rows dropped for missing values: {} of {} ({}).",
                                 summary.rows_missing, complete.size(), fmt::join(causes, ", ")));
  }
  return complete;
}

/// Whether the file has someone in two periods, or may have in its rows that lack a person.
bool was_a_panel(const Source& source) {
  const Cases& cases = source.cases;
  if (std::ranges::any_of(cases.people, [](const auto& own) { return own.size() > 1; }))
    return true;
  if (cases.unplaced == 0 || source.mapping.repeated) return cases.unplaced > 0;
  const DataColumn& period = source.table.at(source.mapping.period);
  for (std::size_t row = 1; row < period.size(); ++row) {
    if (period[row] != period[0]) return true;
  }
  return false;
}

/// A large loss is a warning, since the rest may not stand for everyone.
void tell_of_losses(Source& source, const std::vector<std::string>& losses) {
  constexpr double kLargeShare = 0.2;
  DataSummary& summary = source.summary;
  const Cases& cases = source.cases;
  const auto share = [](std::size_t part, std::size_t all) {
    return static_cast<double>(part) / static_cast<double>(all);
  };
  const double placed = cases.is_long() ? 1 - share(cases.unplaced, source.table.rows()) : 1;
  const double lost =
      1 - placed * (1 - share(summary.rows_missing + summary.people_seen_once, cases.count));
  if (lost > kLargeShare) {
    summary.warnings.push_back(
        fmt::format("{:.0f}% of the data are left out, so the estimates are only for the rest. {}",
                    100 * lost, fmt::join(losses, " ")));
  } else {
    summary.notes.insert(summary.notes.end(), losses.begin(), losses.end());
  }
  for (std::string& note : source.code_notes()) summary.notes.push_back(std::move(note));
}

/// How often a good is chosen in the cases that lack a variable, and in the complete ones.
struct Selection {
  const Variable* variable = nullptr;
  int good = 0;
  double dropped = 0;
  double dropped_choosers = 0;
  double kept = 0;
  double kept_choosers = 0;
  /// The difference of the two shares in standard errors.
  double z = 0;

  double dropped_share() const { return dropped_choosers / dropped; }
  double kept_share() const { return kept_choosers / kept; }
};

Selection measure_selection(const Cases& cases, const Choices& choices,
                            const std::vector<bool>& complete, const Variable& variable, int good) {
  const GoodSet set = GoodSet{1} << good;
  const auto counts = [&](std::size_t i) {
    return contains(choices.known[i], set) && (complete[i] || variable.rows[i] == kNoRow);
  };
  const auto chosen = [&](std::size_t i) { return contains(choices.chosen[i], set) ? 1.0 : 0.0; };
  Selection s{&variable, good};
  for (const auto& own : cases.people) {
    for (const std::size_t i : own) {
      if (!counts(i)) continue;
      (complete[i] ? s.kept : s.dropped) += 1;
      (complete[i] ? s.kept_choosers : s.dropped_choosers) += chosen(i);
    }
  }
  if (s.dropped == 0 || s.kept == 0) return s;

  // A score test. Its variance is the larger of the binomial one and that clustered by person,
  // since the first fails in panels and either can fail when few rows are dropped.
  const double all = s.dropped + s.kept;
  const double drop_rate = s.dropped / all;
  const double share = (s.dropped_choosers + s.kept_choosers) / all;
  double score = 0;
  double clustered = 0;
  for (const auto& own : cases.people) {
    double sum = 0;
    for (const std::size_t i : own) {
      if (counts(i)) sum += ((complete[i] ? 0 : 1) - drop_rate) * (chosen(i) - share);
    }
    score += sum;
    clustered += sum * sum;
  }
  const double binomial = all * drop_rate * (1 - drop_rate) * share * (1 - share);
  if (binomial > 0) s.z = std::abs(score) / std::sqrt(std::max(binomial, clustered));
  return s;
}

/// Beyond chance, and large enough to matter: the odds differ by a quarter or more.
bool is_selective(const Selection& s) {
  constexpr double kLeastZ = 3.3;
  const double a = s.dropped_choosers * (s.kept - s.kept_choosers);
  const double b = s.kept_choosers * (s.dropped - s.dropped_choosers);
  return s.z >= kLeastZ && std::max(a, b) >= 1.25 * std::min(a, b);
}

void review_dropping(Source& source, const Choices& choices, const std::vector<bool>& complete) {
  DataSummary& summary = source.summary;
  std::vector<Selection> selective;
  for (int good = 0; good < std::ssize(summary.goods); ++good) {
    Selection worst;
    for (const auto& entry : source.variables()) {
      if (std::ranges::count(entry.second.rows, kNoRow) == 0) continue;
      const Selection s = measure_selection(source.cases, choices, complete, entry.second, good);
      if (s.z > worst.z) worst = s;
    }
    if (worst.variable == nullptr) continue;
    if (worst.kept_choosers == 0 || worst.kept_choosers == worst.kept) {
      const bool all = worst.kept_choosers > 0;
      throw InputError(
          summary.source,
          fmt::format(
              "{} is chosen in {} of the {} rows that are left, because the rows that {} it "
              "were dropped for missing values: {} of them lack {}. A regressor needs a "
              "value whatever is chosen, so fill it in or leave it out",
              summary.goods[good], all ? "all" : "none", worst.kept,
              all ? "do not choose" : "choose",
              all ? worst.dropped - worst.dropped_choosers : worst.dropped_choosers,
              worst.variable->name));
    }
    if (is_selective(worst)) selective.push_back(worst);
  }
  for (const Selection& s : selective) {
    summary.warnings.push_back(fmt::format(
        "Dropping depends on the choice: {} is chosen in {:.0f}% of the {} rows dropped for a "
        "missing {}, but in {:.0f}% of the complete rows. The estimates may be biased, as when a "
        "price is recorded only for buyers.",
        summary.goods[s.good], 100 * s.dropped_share(), s.dropped, s.variable->name,
        100 * s.kept_share()));
  }
}

}  // namespace

Kept keep_cases(Source& source, const Choices& choices, const std::vector<bool>& unwanted) {
  DataSummary& summary = source.summary;
  std::vector<std::string> losses;
  if (source.cases.is_long() && source.cases.unplaced > 0) {
    losses.push_back(
        fmt::format("Rows left out for lack of a person or period: {}.", source.cases.unplaced));
  }
  const std::vector<bool> complete = complete_cases(source, losses);
  const auto usable = [&](std::size_t i) { return complete[i] && !unwanted[i]; };
  const bool panel = std::ranges::any_of(
      source.cases.people, [&](const auto& own) { return std::ranges::count_if(own, usable) > 1; });
  Kept kept;
  for (const auto& own : source.cases.people) {
    const auto count = std::ranges::count_if(own, usable);
    if (count == 1 && panel) {
      ++summary.people_seen_once;
    } else if (count > 0) {
      std::ranges::copy_if(own, std::back_inserter(kept.cases), usable);
      kept.first.push_back(static_cast<int>(kept.cases.size()));
    }
  }
  if (summary.people_seen_once > 0) {
    losses.push_back(
        fmt::format("People dropped for having one period: {}.", summary.people_seen_once));
  }
  const auto refuse = [&](const std::string& cause) {
    std::vector<std::string> facts = summary.notes;
    for (const auto& more : {losses, source.code_notes()}) {
      facts.insert(facts.end(), more.begin(), more.end());
    }
    throw InputError(summary.source, fmt::format("{}. {}", cause, fmt::join(facts, " ")));
  };
  if (kept.people() < kFewestPeople) {
    refuse(fmt::format("at least {} people are needed, and there are {}", kFewestPeople,
                       kept.people()));
  }
  const bool lost_panel = !panel && (!source.mapping.period.empty() || source.mapping.repeated);
  if (lost_panel && was_a_panel(source)) {
    refuse(
        "once rows are left out, nobody has two periods, so no panel is left; fill in what "
        "they lack, or do without that column");
  }
  tell_of_losses(source, losses);
  if (lost_panel) {
    summary.notes.emplace_back("Nobody has two periods, so the data are a cross-section.");
  }
  review_dropping(source, choices, complete);
  return kept;
}

}  // namespace bundlesim::intake
