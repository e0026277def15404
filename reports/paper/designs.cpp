#include "reports/paper/designs.hpp"

#include <fmt/format.h>

#include "model/random.hpp"

namespace bundlesim::reports {
namespace {

constexpr PaperDesign kPaperDesigns[] = {
    {"design1", "14b85a56206b5014", "design1", ""},
    {"design2", "ccc7a79397253a98", "design2", ""},
    {"design3", "2699e6620710b701", "design3", ""},
    {"design4", "64e0faff12dbdc6b", "design4", ""},
};

/// The one constant of these designs, and its value in the paper.
constexpr std::string_view kPaperConstant = "eta_scale";
constexpr double kPaperConstantValue = 1;

const PaperDesign* paper_design_named(const std::string& name) {
  for (const PaperDesign& design : kPaperDesigns) {
    if (design.name == name) return &design;
  }
  return nullptr;
}

}  // namespace

std::string alteration_of(const Results& results, const Cell& cell) {
  const PaperDesign* design = paper_design_named(cell.design);
  if (design == nullptr) return "";
  // Results that a program has put together itself may have no definitions.
  const auto definition = results.designs.find(cell.design);
  if (definition != results.designs.end() &&
      fmt::format("{:016x}", hash_text(definition->second)) != design->fingerprint) {
    return "its definition differs";
  }
  for (const auto& [name, value] : cell.constants) {
    if (name != kPaperConstant || value != kPaperConstantValue) {
      return fmt::format("the study changes {}", name);
    }
  }
  return "";
}

const PaperDesign* paper_design_of(const Results& results, const Cell& cell) {
  return alteration_of(results, cell).empty() ? paper_design_named(cell.design) : nullptr;
}

}  // namespace bundlesim::reports
