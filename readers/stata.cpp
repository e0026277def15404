#include "readers/stata.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "model/error.hpp"
#include "readers/cells.hpp"

#ifdef BUNDLESIM_READSTAT
#include <readstat.h>
#endif

namespace bundlesim {

bool is_stata(std::string_view bytes) {
  // Before Stata 13: the format's number, the byte order, and a 1.
  const bool old = bytes.size() > 3 && bytes[0] >= 104 && bytes[0] <= 115 &&
                   (bytes[1] == 1 || bytes[1] == 2) && bytes[2] == 1;
  return old || bytes.starts_with("<stata_dta>");
}

#ifdef BUNDLESIM_READSTAT
namespace {

/// A number becomes the shortest text that reads back as it, so a float reads as it was typed.
std::string stata_text(readstat_value_t value) {
  if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
    const char* text = readstat_string_value(value);
    return std::string(trimmed(text != nullptr ? text : ""));
  }
  if (readstat_value_is_missing(value, nullptr) != 0) return "";
  return readstat_value_type(value) == READSTAT_TYPE_FLOAT
             ? fmt::format("{}", readstat_float_value(value))
             : fmt::format("{}", readstat_double_value(value));
}

struct StataReader {
  DataTable table;
  /// For each column, the name of its set of value labels.
  std::vector<std::string> label_sets;
  std::size_t text_bytes = 0;
  std::exception_ptr failure;

  void on_metadata(readstat_metadata_t* metadata) const {
    check_table_size(table.source, std::max<std::int64_t>(metadata->row_count, 0),
                     std::max<std::int64_t>(metadata->var_count, 0));
  }
  void on_variable(int /*index*/, readstat_variable_t* variable, const char* label_set) {
    table.columns.emplace_back().name = variable->name;
    label_sets.emplace_back(label_set != nullptr ? label_set : "");
  }
  void on_value(int row, readstat_variable_t* variable, readstat_value_t value) {
    if (variable->index == 0) table.origin.push_back(row + 1);
    const std::string text = stata_text(value);
    text_bytes += text.size();
    if (text_bytes > 4 * kMaxDataBytes) throw InputError(table.source, "the data are too large");
    table.columns.at(variable->index).append(text);
  }
  void on_label(const char* label_set, readstat_value_t value, const char* label) {
    for (std::size_t i = 0; i < label_sets.size(); ++i) {
      if (label_sets[i] == label_set) table.columns[i].labels[stata_text(value)] = trimmed(label);
    }
  }
};

/// A method as a handler. An exception must not pass through the C library.
template <auto Method, class... Arguments>
int stata_handler(Arguments... arguments, void* context) {
  auto& reader = *static_cast<StataReader*>(context);
  try {
    (reader.*Method)(arguments...);
    return READSTAT_HANDLER_OK;
  } catch (...) {
    reader.failure = std::current_exception();
    return READSTAT_HANDLER_ABORT;
  }
}

}  // namespace

DataTable read_stata(const std::filesystem::path& path) {
  const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
      readstat_parser_init(), readstat_parser_free);
  using Variable = readstat_variable_t*;
  using Text = const char*;
  readstat_set_metadata_handler(parser.get(),
                                stata_handler<&StataReader::on_metadata, readstat_metadata_t*>);
  readstat_set_variable_handler(parser.get(),
                                stata_handler<&StataReader::on_variable, int, Variable, Text>);
  readstat_set_value_handler(
      parser.get(), stata_handler<&StataReader::on_value, int, Variable, readstat_value_t>);
  readstat_set_value_label_handler(
      parser.get(), stata_handler<&StataReader::on_label, Text, readstat_value_t, Text>);

  StataReader reader;
  reader.table.source = path.string();
  reader.table.origin_word = "observation";
  reader.table.decimal_points = true;
  const readstat_error_t error = readstat_parse_dta(parser.get(), path.c_str(), &reader);
  if (reader.failure) std::rethrow_exception(reader.failure);
  if (error != READSTAT_OK) {
    throw InputError(path.string(), fmt::format("this Stata file may be cut short or damaged ({})",
                                                readstat_error_message(error)));
  }
  return std::move(reader.table);
}
#else
DataTable read_stata(const std::filesystem::path& path) {
  throw InputError(path.string(),
                   "this build cannot read Stata files; build again with ReadStat "
                   "(libreadstat-dev), or save the data with Stata's `export delimited`");
}
#endif

}  // namespace bundlesim
