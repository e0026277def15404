#pragma once

#include <span>
#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

struct CountedText {
  std::string text;
  std::int64_t fits = 0;
};

/// How many fits of these points gave each warning, the most frequent first. Texts that differ only
/// in their numbers are one, in which each number that varies becomes its range: "t ratio 1.2 to
/// 3".
std::vector<CountedText> warning_counts(std::span<const Point* const> points);

}  // namespace bundlesim::reports
