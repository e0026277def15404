#include "sim/steps.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/task_arena.h>

#include "model/cpu_meter.hpp"
#include "model/sample.hpp"

namespace bundlesim {
namespace {

thread_local StepUnderWay current_step;

template <class Work>
auto take_step(const StepUnderWay& step, const Work& work) {
  const auto place = [&] {
    return fmt::format("replication {} of {}{}, n = {}", step.replication,
                       step.drawing ? "" : step.cell->label + " on ", step.cell->design,
                       step.cell->n);
  };
  struct Marker {
    ~Marker() { current_step = {}; }
  } const marker;
  current_step = step;
  try {
    // Without isolation, a thread that waits in a nested loop could start another fit, which would
    // overwrite its scratch space and hold up the first.
    return tbb::this_task_arena::isolate(work);
  } catch (const InputError& error) {
    throw InputError(place(), error.what());
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(place() + ": out of memory; try a lower --memory");
  } catch (const std::exception& error) {
    throw std::runtime_error(place() + ": " + error.what());
  }
}

}  // namespace

const StepUnderWay& step_under_way() { return current_step; }

Sample draw_sample(const Study& study, const Plan& plan, std::uint32_t cell,
                   std::uint32_t replication) {
  const Experiment& experiment = study.experiments[plan.origins[cell].experiment];
  const Cell& about = plan.manifest.cells[cell].cell;
  return take_step({&about, replication, true}, [&] {
    return experiment.design->generate(experiment.n,
                                       Stream(study.seed, about.design, about.n, replication));
  });
}

FitBatch fit_cells(const Study& study, const Plan& plan, const Sample& sample,
                   std::span<const std::uint32_t> cells, std::uint32_t replication) {
  const CellOrigin& origin = plan.origins[cells.front()];
  const EstimatorEntry& entry = study.experiments[origin.experiment].entries[origin.entry];
  const Cell& about = plan.manifest.cells[cells.front()].cell;
  std::vector<Options> part;
  if (cells.size() < entry.grid.size()) {
    for (const std::uint32_t cell : cells) part.push_back(entry.grid[plan.origins[cell].point]);
  }
  return take_step({&about, replication, false}, [&] {
    CpuMeter meter;
    std::vector<Fit> fits;
    {
      const CpuMeter::Charge charge(&meter);
      fits = entry.estimator->fit({sample, part.empty() ? entry.grid : part,
                                   Stream(study.seed, about.design, about.n, replication)});
    }
    const Making making{origin.revision, meter.seconds() / static_cast<double>(cells.size()),
                        plan.instruction_set};
    if (fits.size() != cells.size()) throw std::logic_error("not one fit for each grid point");
    FitBatch batch;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::size_t quantities = plan.manifest.cells[cells[i]].cell.quantities.size();
      if (fits[i].ok() && fits[i].estimates.size() != quantities) {
        throw std::logic_error("not one estimate for each quantity");
      }
      batch.add(cells[i], replication, fits[i], quantities, making);
    }
    return batch;
  });
}

}  // namespace bundlesim
