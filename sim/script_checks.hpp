#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "sim/plan.hpp"
#include "sim/replay.hpp"

/// The text of a script does not show all that its fits depend on, so a run makes some again.
namespace bundlesim {

/// The warning for an estimator of this label that gives two fits for one sample and seed.
std::string warning_of_no_repeat(const std::string& label);

/// A cell whose script repeats itself, but not a stored fit.
struct ChangedCell {
  const StoredCell* cell = nullptr;
  /// Such as "in replication 10, beta was 1 and is now 5".
  std::string how;
};

/// Checks the scripts of one run, at a cost of at most three fits for a cell, and as a rule one.
/// The cells of a script that does not repeat get `warning_of_no_repeat`, and no further check.
class ScriptChecks {
 public:
  /// Does work that may take as long as a fit, and meanwhile heeds a request to stop.
  using Attend = std::function<void(const std::function<void()>&)>;

  ScriptChecks(const Study& study, Plan& plan, std::filesystem::path results, int threads,
               Attend attend);

  /// Before fits are added to the `open` cells, remakes a stored fit of each; and, for a script
  /// that has only new cells open, one of another cell. `every_script` asks for that one in any
  /// case.
  std::vector<ChangedCell> find_changes(const std::vector<bool>& open, bool every_script);
  /// Once fits are added, remakes the last of each `open` cell in a worker that has made no other,
  /// unless the cell has proved itself before.
  void find_unrepeatable(const std::vector<bool>& open);

 private:
  /// Those with a script that is not known not to repeat.
  std::vector<std::size_t> scripted_cells() const;
  std::vector<Replay> make(const Replayer& replayer, const std::vector<FitPlace>& places) const;
  void retire_workers() const;
  void warn_of(const Cell& unrepeatable);

  const Study& study_;
  Plan& plan_;
  std::filesystem::path results_;
  int threads_;
  Attend attend_;
  /// The cells that `find_changes` has seen to repeat.
  std::set<const StoredCell*> proved_;
};

}  // namespace bundlesim
