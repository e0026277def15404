#include "sim/preparation.hpp"

#include <algorithm>

#include "sim/script_checks.hpp"
#include "sim/stopping.hpp"
#include "sim/warnings.hpp"

namespace bundlesim {

std::vector<bool> open_cells(const Study& study, const Plan& plan, const Ledger& ledger,
                             bool recompute_old) {
  return ledger.read([&](const Snapshot& stored) {
    Rounds rounds(study, plan);
    Backlog backlog(plan, recompute_old);
    bool any = false;
    do {
      any = backlog.fill(stored, rounds.wanted()) > 0;
    } while (!any && rounds.advance(stored));
    // Under a stopping rule, a later round may want more of any cell.
    std::vector<bool> open(plan.origins.size(), any && study.stopping.target_mcse > 0);
    for (const std::uint32_t c : backlog.open_cells()) open[c] = true;
    return open;
  });
}

void add_or_keep_warnings(Plan& plan, const Study& study, const Concurrency& allowed,
                          const std::optional<Manifest>& earlier, const std::vector<bool>& open) {
  std::vector<StoredCell>& cells = plan.manifest.cells;
  // Earlier formats come from releases that had fewer checks.
  std::map<std::string, const std::vector<std::string>*> kept;
  if (earlier && earlier->header.format_version == kResultsFormatVersion) {
    for (const StoredCell& stored : earlier->cells) kept[stored.key] = &stored.cell.warnings;
  }
  std::vector<bool> due(study.experiments.size());
  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (open[c] || !kept.contains(cells[c].key)) due[plan.origins[c].experiment] = true;
  }

  Study tried = study;
  tried.experiments.clear();
  for (std::size_t e = 0; e < due.size(); ++e) {
    if (due[e]) tried.experiments.push_back(study.experiments[e]);
  }
  const Diagnoses made = diagnose_designs(tried, allowed);
  Diagnoses all(due.size(), std::make_shared<DesignTrial>());
  for (std::size_t e = 0, next = 0; e < due.size(); ++e) {
    if (due[e]) all[e] = made[next++];
  }
  add_warnings(plan, study, all);

  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (!kept.contains(cells[c].key)) continue;
    const std::vector<std::string>& before = *kept[cells[c].key];
    Cell& cell = cells[c].cell;
    if (!due[plan.origins[c].experiment]) {
      cell.warnings = before;
    } else if (std::ranges::count(before, warning_of_no_repeat(cell.label)) > 0) {
      cell.warnings.push_back(warning_of_no_repeat(cell.label));
    }
  }
}

}  // namespace bundlesim
