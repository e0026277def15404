#include <nlohmann/json.hpp>
#include <ostream>

#include "reports/formats/formats.hpp"
#include "reports/paper/notes.hpp"
#include "reports/summary/bandwidths.hpp"
#include "reports/summary/contests.hpp"
#include "reports/summary/fit_warnings.hpp"
#include "reports/summary/matches.hpp"
#include "reports/summary/ranking.hpp"
#include "reports/summary/rates.hpp"
#include "reports/summary/sample_sizes.hpp"
#include "reports/summary/warnings.hpp"

namespace bundlesim::reports {
namespace {

/// Later releases add keys, and raise this only if a key goes or changes its meaning.
constexpr int kJsonReportVersion = 1;

Json settings_json(const Settings& settings) {
  Json object = Json::object();
  for (const auto& [name, value] : settings) {
    object[name] = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return object;
}

Json with_measure(Json object, const Measure& measure) {
  object["value"] = measure.value;
  object["mcse"] = measure.mcse;
  object["replications"] = measure.count;
  return object;
}

Json series_json(const Summary& summary, const Series& series) {
  return {{"run", summary.runs[series.run].name},
          {"design", series.design},
          {"estimator", series.label},
          {"method", series.estimator}};
}

Json run_json(const Run& run) {
  const Results& results = *run.results;
  Json provenance = Json::object();
  for (const auto& [name, value] : results.provenance) provenance[name] = value;
  return {{"name", run.name},
          {"title", results.title},
          {"protocol", results.protocol},
          {"seed", std::to_string(results.seed)},
          {"finished", run.missing == 0},
          {"fits", run.stored},
          {"missing_fits", run.missing},
          {"command", results.command},
          {"provenance", provenance}};
}

Json point_json(Json object, const Point& point) {
  object["n"] = point.cell().n;
  object["tuning"] = settings_json(point.tuning.all());
  return object;
}

Json figure_json(Json object, const Point& point, const Figure& figure) {
  object = point_json(std::move(object), point);
  object["parameter"] = figure.parameter;
  object["variable"] = point.variable(figure.parameter);
  object["truth"] = point.cell().truth[point.quantity(figure.parameter)];
  object["constants"] = point.cell().constants;
  object["interval"] = interval_kind(point.cell());
  object["statistic"] = figure.statistic->name;
  object = with_measure(std::move(object), figure.measure);
  object["failed"] = point.failed;
  object["missing"] = point.missing(figure);
  object["level"] = point.level(figure);
  object["null"] = point.null_value(figure);
  object["truth_error"] = point.truth_error(figure.parameter);
  for (const std::string& note : method_notes(point.cell(), figure.statistic->topic)) {
    object["notes"].push_back(note);
  }
  if (figure.table == nullptr) return object;
  const std::optional<bool> match = figure.matches();
  object["table"] = figure.table->name;
  object["published"] = figure.published;
  object["z"] = figure.z;
  object["gap_percent"] = figure.gap_percent;
  object["match"] = match ? Json(*match) : Json();
  return object;
}

Json ranking_json(Json object, const Ranking& ranking) {
  object["n"] = ranking.best().cell().n;
  object["parameter"] = ranking.parameter;
  object["statistic"] = ranking.statistic->name;
  for (const Standing& standing : ranking.standings) {
    Json point =
        with_measure({{"tuning", settings_json(standing.point->tuning.all())}}, standing.own);
    point["failed"] = standing.point->failed;
    point["gap"] = with_measure({}, standing.gap);
    object["points"].push_back(std::move(point));
  }
  return object;
}

Json record_json(const Record& record) {
  const auto extreme = [](const Extreme& one) {
    return with_measure({{"where", one.where}, {"level", one.level}}, one.measure);
  };
  return {{"estimator", record.label},
          {"panel", record.panel},
          {"designs", record.designs},
          {"worst_coverage", extreme(record.worst_coverage)},
          {"median_relative_rmse", record.median_ratio},
          {"worst_relative_rmse", extreme(record.worst_ratio)},
          {"fits", record.fits},
          {"failed", record.failed},
          {"unranked", record.unranked}};
}

Json sweep_json(Json object, const BandwidthSweep& sweep) {
  object.update({{"option", sweep.axis},
                 {"parameter", sweep.parameter},
                 {"tuning", settings_json(sweep.held)},
                 {"power", with_measure({}, sweep.exponent)},
                 {"own_power", sweep.own_exponent}});
  for (const BandwidthProfile& profile : sweep.profiles) {
    object["sizes"].push_back({{"n", profile.n()},
                               {"best", profile.best},
                               {"rmse", profile.rmse},
                               {"interval", {profile.interval.low, profile.interval.high}},
                               {"near_best", {profile.near.low, profile.near.high}},
                               {"grid", profile.values}});
  }
  return object;
}

Json choice_json(Json object, const ChoiceVerdict& verdict) {
  object = point_json(std::move(object), *verdict.point);
  object.update({{"parameter", verdict.parameter},
                 {"fixed_estimator", verdict.fixed_series->label},
                 {"fixed_tuning", settings_json(verdict.fixed->tuning.all())},
                 {"rmse_ratio", with_measure({}, verdict.ratio)}});
  return object;
}

Json needed_json(Json object, const NeededSize& needed) {
  object.update({{"tuning", settings_json(needed.point->tuning.all())},
                 {"parameter", needed.parameter},
                 {"goal", needed.goal},
                 {"n", needed.n},
                 {"lower", needed.lower},
                 {"upper", needed.upper},
                 {"remark", needed.remark}});
  return object;
}

/// Writes lists with one item a line, so that a large grid is never held in memory.
class JsonReportWriter {
 public:
  explicit JsonReportWriter(std::ostream& out) : out_(out) {
    out_ << "{\"report_version\": " << kJsonReportVersion;
  }
  void open_list(const std::string& key) {
    out_ << (in_list_ ? "]" : "") << ",\n \"" << key << "\": [";
    in_list_ = true;
    has_items_ = false;
  }
  void add(const Json& item) {
    out_ << (has_items_ ? ",\n  " : "\n  ")
         << item.dump(-1, ' ', false, Json::error_handler_t::replace);
    has_items_ = true;
  }
  void finish() { out_ << "]}\n"; }

 private:
  std::ostream& out_;
  bool in_list_ = false;
  bool has_items_ = false;
};

void add_figures(JsonReportWriter& writer, const Summary& summary,
                 const std::vector<Series>& list) {
  for (const Series& series : list) {
    for (const Point& point : series.points) {
      for (const Figure& figure : point.figures) {
        writer.add(figure_json(series_json(summary, series), point, figure));
      }
    }
  }
}

void add_rates(JsonReportWriter& writer, const Summary& summary, const Series& series) {
  const std::vector<const Point*> points = featured_points(series);
  for (const std::string& parameter : parameters_with(series, "RMSE")) {
    const Measure exponent = convergence_rate(points, parameter).exponent;
    if (exponent.count == 0) continue;
    Json object = series_json(summary, series);
    object["tuning"] = settings_json(points.front()->tuning.all());
    object["parameter"] = parameter;
    writer.add(with_measure(std::move(object), exponent));
  }
}

void add_rankings(JsonReportWriter& writer, const Summary& summary) {
  const std::vector<const Statistic*> statistics = ranked_statistics(summary);
  writer.open_list("rankings");
  for (const Series& series : summary.series) {
    for (const Statistic* statistic : statistics) {
      for (const Ranking& ranking : rankings_of(series, *statistic)) {
        writer.add(ranking_json(series_json(summary, series), ranking));
      }
    }
  }
  writer.open_list("unranked");
  for (const Series& series : summary.series) {
    for (const Statistic* statistic : statistics) {
      for (const auto& [point, lost] : unranked_points(series, *statistic)) {
        Json object = point_json(series_json(summary, series), *point);
        object.update({{"statistic", statistic->name}, {"lost", lost}, {"fits", point->fits()}});
        writer.add(object);
      }
    }
  }
}

void add_fit_warnings(JsonReportWriter& writer, const Summary& summary, const Series& series) {
  for (const Point& point : series.points) {
    for (const CountedText& count : warning_counts(std::vector{&point})) {
      Json object = point_json(series_json(summary, series), point);
      object.update({{"text", count.text}, {"warned", count.fits}, {"fits", point.fits()}});
      writer.add(object);
    }
  }
}

}  // namespace

void write_json(std::ostream& out, const Summary& summary) {
  const std::vector<NeededSize> sizes = needed_sizes(summary);
  JsonReportWriter writer(out);
  writer.open_list("runs");
  for (const Run& run : summary.runs) writer.add(run_json(run));
  writer.open_list("warnings");
  for (const std::string& warning : warnings_of(summary)) writer.add(warning);
  writer.open_list("figures");
  add_figures(writer, summary, summary.series);
  writer.open_list("paired");
  add_figures(writer, summary, summary.differences);
  writer.open_list("matches");
  for (const TableMatch& match : table_matches(summary)) {
    writer.add({{"run", summary.runs[match.run].name},
                {"table", match.table->name},
                {"design", match.design->name},
                {"estimator", match.label},
                {"tuning", settings_json(match.tuning)},
                {"matched", match.tally.matched},
                {"compared", match.tally.compared}});
  }
  add_rankings(writer, summary);
  writer.open_list("rates");
  for (const Series& series : summary.series) add_rates(writer, summary, series);
  writer.open_list("records");
  for (const Record& record : records_of(summary)) writer.add(record_json(record));
  writer.open_list("fit_warnings");
  for (const Series& series : summary.series) add_fit_warnings(writer, summary, series);
  writer.open_list("bandwidths");
  for (const BandwidthSweep& sweep : bandwidth_sweeps(summary)) {
    writer.add(sweep_json(series_json(summary, *sweep.series), sweep));
  }
  writer.open_list("choices");
  for (const ChoiceVerdict& verdict : choice_verdicts(summary)) {
    writer.add(choice_json(series_json(summary, *verdict.series), verdict));
  }
  writer.open_list("sample_sizes");
  for (const NeededSize& needed : sizes) {
    writer.add(needed_json(series_json(summary, *needed.series), needed));
  }
  writer.finish();
}

}  // namespace bundlesim::reports
