#include "reports/tables/blocks.hpp"

#include <array>

#include "reports/paper/notes.hpp"
#include "reports/summary/circumstances.hpp"
#include "reports/summary/nulls.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {

std::vector<Block> blocks_of(const std::vector<Series>& series) {
  std::vector<std::array<std::string, 3>> keys;
  std::vector<Block> blocks;
  for (const Series& one : series) {
    const std::size_t position = add_once(keys, {one.design, one.estimator, one.label});
    blocks.resize(keys.size());
    blocks[position].push_back(&one);
  }
  return blocks;
}

std::vector<std::string> axes_of(const Block& block) {
  std::vector<std::string> axes;
  for (const Series* series : block) {
    for (const Point& point : series->points) {
      for (const auto& setting : point.tuning.all()) add_once(axes, setting.first);
    }
  }
  return axes;
}

std::vector<std::string> axis_stubs(const Point& point, const std::vector<std::string>& axes) {
  const Settings settings = point.tuning.all();
  std::vector<std::string> stubs;
  stubs.reserve(axes.size());
  for (const std::string& axis : axes) stubs.push_back(setting_text(settings, axis));
  return stubs;
}

void add_block_notes(Table& table, const Block& block, Topic topic) {
  std::int64_t failed = 0;
  std::vector<std::string> caveats;
  std::vector<std::string> kinds;
  for (const Series* series : block) {
    for (const Point& point : series->points) {
      failed += point.failed;
      const auto shown = [&](const Figure& figure) { return figure.statistic->topic == topic; };
      if (std::ranges::none_of(point.figures, shown)) continue;
      if (topic == Topic::kIntervals) add_once(kinds, interval_kind(point.cell()));
      for (const std::string& note : method_notes(point.cell(), topic)) add_once(caveats, note);
    }
  }
  if (failed > 0) table.notes.push_back("Left out: " + counted(failed, "failed fit") + ".");
  if (const std::string text = joined(kinds, ", "); !text.empty()) {
    table.notes.push_back("Intervals: " + text + ".");
  }
  for (std::string& sentence : circumstances_of(block)) table.notes.push_back(std::move(sentence));
  if (const std::string text = nulls_text(block); topic == Topic::kRejections && !text.empty()) {
    table.notes.push_back(text);
  }
  table.design = block.front()->design;
  table.notes.insert(table.notes.end(), caveats.begin(), caveats.end());
}

Entry measure_entry(const Measure& measure, int digits) {
  return {decimal(measure.value, digits), measure.count};
}

bool shows_mcse(const Summary& summary) {
  const ReportFormat format = summary.options.format;
  return summary.options.mcse.value_or(format == ReportFormat::kText ||
                                       format == ReportFormat::kHtml ||
                                       std::ranges::any_of(summary.runs, &Run::compared));
}

void hide_repeats(std::vector<Row>& rows, std::size_t stubs) {
  for (std::size_t row = rows.size(); row-- > 1;) {
    std::vector<std::string>& own = rows[row].stubs;
    const std::vector<std::string>& above = rows[row - 1].stubs;
    rows[row].opens = own[0] != above[0];
    for (std::size_t i = 0; i < stubs && own[i] == above[i]; ++i) own[i].clear();
  }
}

}  // namespace bundlesim::reports
