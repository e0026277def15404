#pragma once

#include <string>

#include "designs/checks/diagnosis.hpp"

namespace bundlesim::cli {

/// The design's shape, true values, choice shares and moments, for the terminal.
std::string design_summary(const Design& design, const Diagnosis& diagnosis);

}  // namespace bundlesim::cli
