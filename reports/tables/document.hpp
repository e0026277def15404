#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "reports/tables/sections.hpp"

namespace bundlesim::reports {

/// Where a run's results come from.
struct Origin {
  /// The run's name where there are several, or "".
  std::string name;
  std::string command;
  std::vector<std::pair<std::string, std::string>> facts;
  /// The resolved study, as JSON.
  std::string study;
};

/// All that a report for people says, in plain text.
struct Document {
  std::string title;
  /// The study's description and protocol.
  std::vector<std::string> introduction;
  std::vector<std::string> warnings;
  /// What the study found. A page opens with it; on a terminal, whose end one sees, it comes last.
  std::vector<Section> answers;
  /// How to read the tables of figures.
  std::vector<std::string> key;
  std::vector<Table> tables;
  std::vector<Section> details;
  std::vector<Origin> origins;
  /// The warnings that concern each `Table::design`, for a table that stands alone.
  std::map<std::string, std::vector<std::string>> warnings_by_design{};

  /// Those of every section, in the order of a page.
  std::vector<Table*> all_tables();
};

Document document_of(const Summary& summary);

}  // namespace bundlesim::reports
