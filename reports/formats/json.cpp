#include <nlohmann/json.hpp>
#include <ostream>

#include "reports/formats/formats.hpp"
#include "reports/paper/notes.hpp"
#include "reports/summary/contests.hpp"
#include "reports/summary/matches.hpp"
#include "reports/summary/ranking.hpp"
#include "reports/summary/rates.hpp"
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

Json figure_json(Json object, const Point& point, const Figure& figure) {
  object["n"] = point.cell().n;
  object["tuning"] = settings_json(point.tuning.all());
  object["parameter"] = figure.parameter;
  object["variable"] = point.variable(figure.parameter);
  object["truth"] = point.cell().truth[point.quantity(figure.parameter)];
  object["constants"] = point.cell().constants;
  object["interval"] = interval_kind(point.cell());
  object["statistic"] = figure.statistic->name;
  object = with_measure(std::move(object), figure.measure);
  object["failed"] = point.failed;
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
    point["gap"] = with_measure({}, standing.gap);
    object["points"].push_back(std::move(point));
  }
  return object;
}

Json record_json(const Record& record) {
  const auto extreme = [](const Extreme& one) {
    return with_measure({{"where", one.where}}, one.measure);
  };
  return {{"estimator", record.label},
          {"panel", record.panel},
          {"designs", record.designs},
          {"worst_coverage", extreme(record.worst_coverage)},
          {"median_relative_rmse", record.median_ratio},
          {"worst_relative_rmse", extreme(record.worst_ratio)},
          {"fits", record.fits},
          {"failed", record.failed}};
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

}  // namespace

void write_json(std::ostream& out, const Summary& summary) {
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
  writer.open_list("rankings");
  for (const Series& series : summary.series) {
    for (const char* statistic : {"RMSE", "COVERAGE"}) {
      for (const Ranking& ranking : rankings_of(series, statistic_named(statistic))) {
        writer.add(ranking_json(series_json(summary, series), ranking));
      }
    }
  }
  writer.open_list("rates");
  for (const Series& series : summary.series) add_rates(writer, summary, series);
  writer.open_list("records");
  for (const Record& record : records_of(summary)) writer.add(record_json(record));
  writer.finish();
}

}  // namespace bundlesim::reports
