#include "designs/json_design.hpp"

#include "designs/sampling/population.hpp"
#include "model/constants.hpp"
#include "model/sample.hpp"

namespace bundlesim {

const Process& JsonDesign::process() const {
  const std::scoped_lock lock(mutex_);
  if (!process_) process_ = std::make_shared<Process>(compile_design(blueprint_));
  return *process_;
}

const PopulationMeans& JsonDesign::means() const {
  const Process& compiled = process();
  const std::scoped_lock lock(mutex_);
  if (!means_) means_ = population_means(compiled, name());
  return *means_;
}

const Layout& JsonDesign::layout() const { return process().layout; }

Design::Numbers JsonDesign::truth() const {
  Numbers values = process().truth;
  for (const auto& [quantity, mean] : means()) values[quantity] = mean.value;
  return values;
}

Design::Numbers JsonDesign::truth_errors() const {
  Numbers errors;
  for (const auto& [quantity, mean] : means()) errors[quantity] = mean.standard_error;
  return errors;
}

std::shared_ptr<const Design> JsonDesign::with(const Numbers& constants) const {
  Blueprint changed = blueprint_;
  changed.constants = override_constants(blueprint_.constants, constants);
  std::erase_if(changed.inherited_constants, [&](const std::string& constant) {
    return changed.constants.at(constant) != blueprint_.constants.at(constant);
  });
  return checked_design(std::move(changed));
}

Sample JsonDesign::generate(int people, const Stream& stream) const {
  return draw_sample(process(), people, stream);
}

std::shared_ptr<const Design> checked_design(Blueprint blueprint) {
  constexpr int kFewRows = 1000;
  auto design = std::make_shared<JsonDesign>(std::move(blueprint));
  try {
    const int people = kFewRows / design->layout().periods;
    design->generate(people, Stream(0, design->name(), people, 0));
  } catch (const InputError& error) {
    // A change can break an inherited line, whose place is in a file that the user did not name.
    const std::optional<JsonNode>& link = design->blueprint().link;
    if (!link || std::string_view(error.what()).starts_with(link->source() + ':')) throw;
    link->fail(std::string("with these changes, ") + error.what());
  }
  return design;
}

}  // namespace bundlesim
