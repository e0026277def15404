#pragma once

#include <string>
#include <string_view>

#include "model/results.hpp"

/// Which designs are really the paper's. A name proves nothing: a user's file can be design1.json.
namespace bundlesim::reports {

/// A shipped design whose figures may stand beside the paper's.
struct PaperDesign {
  std::string_view name;
  /// `hash_text` of its definition, in hexadecimal.
  std::string_view fingerprint;
  /// The design of the paper's tables that it stands for.
  std::string_view stands_for;
  /// How it departs from the paper's text, for a caption; "" if it does not.
  std::string_view departure;
};

/// The design that the cell ran on, or null if that is no such design, or has a changed constant.
const PaperDesign* paper_design_of(const Results& results, const Cell& cell);

/// Why a cell that has the name of such a design is not one, or "".
std::string alteration_of(const Results& results, const Cell& cell);

}  // namespace bundlesim::reports
