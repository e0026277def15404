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
    // Those of studies/correlated_draws.json.
    {"design2_average", "d592e9a08fbe9e6b", "design2", "averages of draws"},
    {"design2_average_all", "43479f0bccb97aae", "design2", "averages of all draws"},
    {"design2_factor", "d7b20978866986b1", "design2", "a shared factor"},
    {"design2_cholesky", "830e10325c84b0bd", "design2", "a Cholesky factor"},
    {"design2_normal", "cb3e955291905cbd", "design2", "normal regressors"},
    {"design2_copy", "99fb47cec6e215ed", "design2", "copied draws"},
    {"design4_average", "ce550edc43a0a912", "design4", "averages of draws"},
    {"design4_average_all", "e467570642c045d0", "design4", "averages of all draws"},
    {"design4_factor", "9b8ebe2831248d8c", "design4", "a shared factor"},
    {"design4_cholesky", "c0fd0ad38c067944", "design4", "a Cholesky factor"},
    {"design4_normal", "c3975142e09d0a2e", "design4", "normal regressors"},
    {"design4_copy", "e025221c45811f6c", "design4", "copied draws"},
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
