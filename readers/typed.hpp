#pragma once

#include <string>

#include "readers/table.hpp"

// What the files of the statistical packages and data frames have in common: a column has a type.
// Both are read through these functions, so that a file and a frame made from it give one table.
namespace bundlesim {

/// The shortest text that reads back as the number, so that one of `single` precision reads as it
/// was typed. "" for NaN.
std::string number_cell(double number, bool single = false);

/// The mark of a missing value that has a tag from a to z, or else "".
std::string tagged_cell(char tag);

/// For a column that has all its cells, labels and codes. Finds numbers of single precision that
/// were widened, and the text "NA" where it is a word like any other.
void settle_column(DataColumn& column);

}  // namespace bundlesim
