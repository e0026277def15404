#include "sim/trials.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <map>

#include "designs/json_design.hpp"
#include "designs/language/process.hpp"
#include "model/sample.hpp"

namespace bundlesim {
namespace {

void append_people(Sample& sample, const Sample& more) {
  const int rows = sample.rows();
  const auto stack = [&](Eigen::MatrixXd& above, const Eigen::MatrixXd& below) {
    above.conservativeResize(rows + more.rows(), Eigen::NoChange);
    above.bottomRows(more.rows()) = below;
  };
  for (std::size_t i = 0; i < sample.x.size(); ++i) stack(sample.x[i], more.x[i]);
  stack(sample.common, more.common);
  if (more.extra.size() > 0) stack(sample.extra, more.extra);
  sample.choice.insert(sample.choice.end(), more.choice.begin(), more.choice.end());
  for (int p = 1; p <= more.people(); ++p) sample.first_row.push_back(rows + more.first_row[p]);
  sample.weights.insert(sample.weights.end(), more.weights.begin(), more.weights.end());
  const int clusters = sample.cluster_count();
  for (const int cluster : more.clusters) sample.clusters.push_back(clusters + cluster);
}

/// A design that draws a large sample as several small ones. A user's code may be slow, or may
/// crash, at a size for which the study never asks.
class PiecewiseDesign final : public Design {
 public:
  PiecewiseDesign(const Design& design, int piece) : design_(design), piece_(piece) {}

  std::string name() const override { return design_.name(); }
  std::string description() const override { return design_.description(); }
  std::string definition() const override { return design_.definition(); }
  const Layout& layout() const override { return design_.layout(); }
  Numbers truth() const override { return design_.truth(); }
  Numbers constants() const override { return design_.constants(); }
  std::shared_ptr<const Design> with(const Numbers& changes) const override {
    return design_.with(changes);
  }

  Sample generate(int people, const Stream& stream) const override {
    Sample sample = design_.generate(std::min(people, piece_), stream);
    for (int first = piece_; first < people; first += piece_) {
      append_people(
          sample, design_.generate(std::min(people - first, piece_), stream.fork("piece", first)));
    }
    return sample;
  }

 private:
  const Design& design_;
  int piece_;
};

/// About what the trial holds. Unlike a study's sample, it has every unobserved variable at once.
std::size_t trial_bytes(const Design& design) {
  // 40,000 rows, with the copies that the checks work on.
  constexpr std::size_t kBytesOfColumn = 100'000 * sizeof(double);
  constexpr std::size_t kNumbers = 1 << 30;
  const Layout& layout = design.layout();
  if (const auto* written = dynamic_cast<const JsonDesign*>(&design)) {
    return kNumbers / layout.periods / people_within(written->process(), kNumbers) * kBytesOfColumn;
  }
  std::size_t columns = layout.choices() + layout.common.size() + layout.extra.size();
  for (const Index& index : layout.indices) columns += index.covariates.size();
  return columns * kBytesOfColumn;
}

Diagnosis diagnosis_within(const Design& design, std::size_t budget) {
  if (const std::size_t bytes = trial_bytes(design); bytes > budget) {
    throw InputError(fmt::format("the trial needs about {}, and the memory budget is {}",
                                 memory_text(bytes), memory_text(budget)));
  }
  if (dynamic_cast<const JsonDesign*>(&design) != nullptr) return diagnose_design(design);
  // Loading a plugin's design has already drawn this many rows.
  constexpr int kProvenRows = 2000;
  return diagnose_design(
      PiecewiseDesign(design, std::max(kProvenRows / design.layout().periods, 2)));
}

}  // namespace

Diagnoses diagnose_designs(const Study& study, const Concurrency& allowed) {
  std::map<std::pair<std::string, Design::Numbers>, std::shared_ptr<DesignTrial>> known;
  std::vector<std::pair<const Design*, DesignTrial*>> due;
  std::size_t at_once = std::min(allowed.threads, tbb::info::default_concurrency());
  Diagnoses diagnoses;
  diagnoses.reserve(study.experiments.size());
  for (const Experiment& experiment : study.experiments) {
    const Design& design = *experiment.design;
    std::shared_ptr<DesignTrial>& trial = known[{design.name(), design.constants()}];
    if (!trial) {
      trial = std::make_shared<DesignTrial>();
      due.emplace_back(&design, trial.get());
      at_once = std::clamp<std::size_t>(allowed.budget / trial_bytes(design), 1, at_once);
    }
    diagnoses.push_back(trial);
  }
  const auto make_trial = [&](std::size_t i) {
    try {
      due[i].second->diagnosis = tbb::this_task_arena::isolate(
          [&] { return diagnosis_within(*due[i].first, allowed.budget); });
    } catch (const std::exception&) {
      due[i].second->failure = std::current_exception();
    }
  };
  tbb::task_arena(static_cast<int>(at_once)).execute([&] {
    tbb::parallel_for(std::size_t{0}, due.size(), make_trial);
  });
  return diagnoses;
}

}  // namespace bundlesim
