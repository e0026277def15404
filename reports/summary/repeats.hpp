#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The figures of a grid that only repeat others, because an axis changes nothing in them in any
/// replication: MRC's β along c2, or any estimate along the kind of interval.
class Repeats {
 public:
  /// None.
  Repeats() = default;
  Repeats(const Series& series, Topic topic);

  /// Whether an earlier point has this parameter's figures.
  bool repeats(const Point& point, const std::string& parameter) const {
    return repeated_.contains({&point, parameter});
  }
  /// Whether that holds for every parameter.
  bool repeats(const Point& point) const;
  /// Whether the axis changes this parameter's figures.
  bool moves(const std::string& axis, const std::string& parameter) const;
  /// The axes that change some parameter's figures.
  std::vector<std::string> live(std::vector<std::string> axes) const;
  /// Sentences that say what is left out.
  std::vector<std::string> notes() const;

 private:
  std::vector<std::string> parameters_;
  /// By axis, the parameters that it leaves as they are.
  std::map<std::string, std::vector<std::string>> unmoved_;
  std::set<std::pair<const Point*, std::string>> repeated_;
};

}  // namespace bundlesim::reports
