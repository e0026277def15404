#pragma once

#include <set>
#include <string>
#include <vector>

#include "reports/report.hpp"
#include "sim/study.hpp"

namespace CLI {
class App;
}

namespace bundlesim::cli {

/// The flags of `report` that are written NAME=VALUE.
struct LayoutPairs {
  std::vector<std::string> where;
  std::vector<std::string> names;
};

/// The flags that lay out a table or a figure of the user's own.
void add_layout_options(CLI::App& command, ReportOptions& options, LayoutPairs& pairs);

/// `known` are the names of designs and estimators, which may themselves hold an equals sign.
void read_layout_pairs(const LayoutPairs& pairs, const std::set<std::string>& known,
                       ReportOptions& options);

/// For `ReportOptions::warn`: prints each text once on standard error.
std::function<void(const std::string&)> warn_once_each();

/// So that a mistake in the study's exhibits is found before any fit is made.
void check_study_exhibits(const Study& study);

}  // namespace bundlesim::cli
