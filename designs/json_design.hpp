#pragma once

#include <mutex>

#include "designs/language/blueprint.hpp"
#include "designs/sampling/means.hpp"

namespace bundlesim {

struct Process;

/// A design written in the language of docs/designs.md.
class JsonDesign final : public Design {
 public:
  explicit JsonDesign(Blueprint blueprint) : blueprint_(std::move(blueprint)) {}

  const Blueprint& blueprint() const { return blueprint_; }
  /// Each is made on first use.
  const Process& process() const;
  const PopulationMeans& means() const;

  std::string name() const override { return blueprint_.name; }
  std::string description() const override { return blueprint_.description; }
  std::string definition() const override { return canonical_text(blueprint_); }
  const Layout& layout() const override;
  Numbers truth() const override;
  Numbers truth_errors() const override;
  Numbers constants() const override { return blueprint_.constants; }
  std::shared_ptr<const Design> with(const Numbers& constants) const override;
  Sample generate(int people, const Stream& stream) const override;

 private:
  Blueprint blueprint_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Process> process_;
  mutable std::optional<PopulationMeans> means_;
};

/// The design, compiled and tried on a small sample, so that its faults show before any work.
std::shared_ptr<const Design> checked_design(Blueprint blueprint);

}  // namespace bundlesim
