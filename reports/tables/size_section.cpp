#include <cmath>

#include "reports/summary/sample_sizes.hpp"
#include "reports/tables/blocks.hpp"
#include "reports/tables/sections.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {

Section size_section(const Summary& summary) {
  Section section{"The sample size needed"};
  const std::vector<NeededSize> all = needed_sizes(summary);
  const auto whole = [](double n) {
    return Entry{std::isfinite(n) ? grouped(std::llround(n)) : decimal(n, 0)};
  };
  for (std::size_t i = 0; i < all.size(); ++i) {
    const NeededSize& needed = all[i];
    if (i == 0 || needed.goal != all[i - 1].goal) {
      section.tables.push_back(
          {"",
           "The N that gives " + needed.goal,
           {{"", "", "", ""}, {{"", {"N"}}, {"95% interval", {"from", "to"}}}, {}},
           {"From a line through the study's sizes on log axes. The interval allows for the Monte "
            "Carlo error, and for a bend that those sizes show; beyond them, the line may not "
            "hold."}});
    }
    section.tables.back().body.rows.push_back(
        {{summary.title(*needed.series), settings_text(needed.point->tuning.all()),
          needed.point->coefficient(needed.parameter), needed.remark},
         {whole(needed.n), whole(needed.lower), whole(needed.upper)}});
  }
  for (Table& table : section.tables) {
    hide_repeats(table.body.rows, 2);
    table = settle(std::move(table));
  }
  return section;
}

}  // namespace bundlesim::reports
