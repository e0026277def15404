#pragma once

#include <cstdint>
#include <string>
#include <vector>

/// The figures of Tables 1A–4C in Fu Ouyang and Thomas T. Yang, "Semiparametric Discrete Choice
/// Models for Bundles". They are only compared with: no statistic is computed from them.
namespace bundlesim {

inline constexpr std::int64_t kPaperReplications = 1000;

struct PaperFigure {
  std::int64_t n = 0;
  std::string parameter;
  std::string statistic;
  double value = 0;
};

struct PaperTable {
  /// 1A to 4C.
  std::string name;
  std::string design;
  std::string estimator;
  /// Whether it is about intervals (the B tables), which need bootstrap draws.
  bool intervals = false;
  std::vector<PaperFigure> figures;
};

/// In the paper's order.
const std::vector<PaperTable>& paper_tables();

/// By name in any letter case. Throws InputError at `place` if there is none.
const PaperTable& paper_table(const std::string& name, const std::string& place);

/// Null if the paper has no such table.
const PaperTable* find_paper_table(const std::string& design, const std::string& estimator,
                                   bool intervals);

}  // namespace bundlesim
