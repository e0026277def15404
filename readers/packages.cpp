#include "readers/packages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "model/error.hpp"
#include "readers/sas.hpp"
#include "readers/typed.hpp"
#include "readers/unicode.hpp"

#ifdef BUNDLESIM_READSTAT
#include <readstat.h>
#endif

namespace bundlesim {
namespace {

const char* package_name(PackageFormat format) {
  return format == PackageFormat::kStata  ? "Stata"
         : format == PackageFormat::kSpss ? "SPSS"
                                          : "SAS";
}

}  // namespace

std::optional<PackageFormat> package_format(std::string_view bytes) {
  // Before Stata 13: the format's number, the byte order, and a 1.
  const bool old_stata = bytes.size() > 3 && bytes[0] >= 104 && bytes[0] <= 115 &&
                         (bytes[1] == 1 || bytes[1] == 2) && bytes[2] == 1;
  if (old_stata || bytes.starts_with("<stata_dta>")) return PackageFormat::kStata;
  if (bytes.starts_with("$FL2") || bytes.starts_with("$FL3")) return PackageFormat::kSpss;
  if (bytes.size() > 32 && bytes.substr(12).starts_with("\xC2\xEA\x81\x60\xB3\x14\x11\xCF")) {
    return PackageFormat::kSas;
  }
  if (bytes.starts_with("HEADER RECORD*******LIB")) return PackageFormat::kSasTransport;
  return std::nullopt;
}

#ifdef BUNDLESIM_READSTAT
namespace {

/// Old files declare no encoding, and others a wrong one, so the bytes decide.
std::string package_string(const char* bytes) { return cell_text(bytes != nullptr ? bytes : ""); }

std::string package_cell(readstat_value_t value) {
  if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
    return package_string(readstat_string_value(value));
  }
  if (readstat_value_is_tagged_missing(value) != 0) return tagged_cell(readstat_value_tag(value));
  if (readstat_value_is_system_missing(value) != 0) return "";
  return number_cell(readstat_double_value(value),
                     readstat_value_type(value) == READSTAT_TYPE_FLOAT);
}

struct PackageReader {
  std::string_view bytes;
  std::size_t position = 0;
  /// What a cell takes at least once it is unpacked. Stata's files are never packed.
  std::size_t cell_bytes = 0;

  DataTable table;
  std::int64_t declared_rows = -1;
  std::size_t cells = 0;
  std::size_t text_bytes = 0;
  /// A format may give a set of labels before its columns, or after them.
  std::map<std::string, decltype(DataColumn::labels)> label_sets;
  std::vector<std::string> label_set_of_column;
  std::exception_ptr failure;

  /// A number's text is longer than its bytes, so text has more room.
  void count_text(std::size_t size) { check_unpacked_size(table.source, (text_bytes += size) / 4); }

  void on_metadata(readstat_metadata_t* metadata) {
    declared_rows = metadata->row_count;
    const std::size_t rows = std::max<std::int64_t>(declared_rows, 0);
    const std::size_t columns = std::max<std::int64_t>(metadata->var_count, 0);
    check_table_size(table.source, rows, columns);
    check_unpacked_size(table.source, rows * columns * cell_bytes);
  }
  void on_variable(int /*index*/, readstat_variable_t* variable, const char* label_set) {
    check_table_size(table.source, 0, table.columns.size() + 1);
    table.columns.emplace_back().name = package_string(variable->name);
    if (readstat_variable_get_type_class(variable) == READSTAT_TYPE_CLASS_NUMERIC) {
      table.columns.back().type = DataColumn::Type::kNumbers;
    }
    label_set_of_column.emplace_back(label_set != nullptr ? label_set : "");
  }
  void on_weight(readstat_variable_t* variable) {
    table.notes.push_back(
        fmt::format("The file names {0} as its weight, which is used only with --weight {0}.",
                    package_string(variable->name)));
  }
  void on_value(int row, readstat_variable_t* variable, readstat_value_t value) {
    if (variable->index == 0) table.origin.push_back(row + 1);
    check_table_size(table.source, table.rows(), 0);
    check_unpacked_size(table.source, ++cells * cell_bytes);
    const std::string text = package_cell(value);
    count_text(text.size());
    DataColumn& column = table.columns.at(variable->index);
    column.append(text);
    if (readstat_value_is_defined_missing(value, variable) != 0) column.missing_codes.insert(text);
  }
  void on_label(const char* label_set, readstat_value_t value, const char* label) {
    label_sets[label_set][package_cell(value)] = package_string(label);
  }

  void finish_columns() {
    constexpr std::size_t kNodeBytes = 100;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const auto& labels = label_sets[label_set_of_column[i]];
      for (const auto& entry : labels) count_text(kNodeBytes + entry.second.size());
      table.columns[i].labels = labels;
      settle_column(table.columns[i]);
    }
  }
  bool whole() const {
    const auto full = [&](const DataColumn& column) { return column.size() == table.rows(); };
    return declared_rows <= std::ssize(table.origin) && std::ranges::all_of(table.columns, full);
  }
};

/// A method as a handler. An exception must not pass through the C library.
template <auto Method, class... Arguments>
int package_handler(Arguments... arguments, void* context) {
  auto& reader = *static_cast<PackageReader*>(context);
  try {
    (reader.*Method)(arguments...);
    return READSTAT_HANDLER_OK;
  } catch (...) {
    reader.failure = std::current_exception();
    return READSTAT_HANDLER_ABORT;
  }
}

/// The bytes may have come from a pipe or from a packed file, so ReadStat cannot open them itself.
void read_from_memory(readstat_parser_t* parser, PackageReader& reader) {
  readstat_set_io_ctx(parser, &reader);
  readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
  readstat_set_close_handler(parser, [](void*) { return 0; });
  readstat_set_update_handler(
      parser, [](long, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
  readstat_set_read_handler(parser, [](void* buffer, std::size_t size, void* context) -> ssize_t {
    auto& file = *static_cast<PackageReader*>(context);
    if (size == 0 || file.position >= file.bytes.size()) return 0;
    const std::size_t count = file.bytes.copy(static_cast<char*>(buffer), size, file.position);
    file.position += count;
    return static_cast<ssize_t>(count);
  });
  readstat_set_seek_handler(
      parser, [](readstat_off_t offset, readstat_io_flags_t from, void* context) -> readstat_off_t {
        auto& file = *static_cast<PackageReader*>(context);
        const std::size_t start = from == READSTAT_SEEK_SET   ? 0
                                  : from == READSTAT_SEEK_CUR ? file.position
                                                              : file.bytes.size();
        const auto target = static_cast<readstat_off_t>(start + static_cast<std::size_t>(offset));
        if (target < 0) return -1;
        file.position = target;
        return target;
      });
}

readstat_error_t run_readstat(PackageFormat format, PackageReader& reader, bool convert) {
  const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> owner(
      readstat_parser_init(), readstat_parser_free);
  readstat_parser_t* parser = owner.get();
  using Variable = readstat_variable_t*;
  using Text = const char*;
  using Reader = PackageReader;
  readstat_set_metadata_handler(parser,
                                package_handler<&Reader::on_metadata, readstat_metadata_t*>);
  readstat_set_variable_handler(parser, package_handler<&Reader::on_variable, int, Variable, Text>);
  readstat_set_fweight_handler(parser, package_handler<&Reader::on_weight, Variable>);
  readstat_set_value_handler(parser,
                             package_handler<&Reader::on_value, int, Variable, readstat_value_t>);
  readstat_set_value_label_handler(
      parser, package_handler<&Reader::on_label, Text, readstat_value_t, Text>);
  if (!convert) readstat_set_handler_character_encoding(parser, nullptr);
  read_from_memory(parser, reader);
  const auto parse = format == PackageFormat::kStata  ? readstat_parse_dta
                     : format == PackageFormat::kSpss ? readstat_parse_sav
                     : format == PackageFormat::kSas  ? readstat_parse_sas7bdat
                                                      : readstat_parse_xport;
  const readstat_error_t error = parse(parser, "", &reader);
  if (reader.failure) std::rethrow_exception(reader.failure);
  return error;
}

}  // namespace

DataTable parse_package_file(PackageFormat format, std::string_view bytes,
                             const std::string& source) {
  PackageReader reader;
  const auto read = [&](bool convert) {
    reader = PackageReader();
    reader.bytes = bytes;
    reader.cell_bytes = format == PackageFormat::kStata ? 1 : sizeof(double);
    reader.table.source = source;
    reader.table.origin_word = "observation";
    reader.table.decimal_points = true;
    return run_readstat(format, reader, convert);
  };
  readstat_error_t error = read(format == PackageFormat::kSpss || format == PackageFormat::kSas);
  if (error == READSTAT_ERROR_CONVERT_BAD_STRING || error == READSTAT_ERROR_CONVERT_LONG_STRING) {
    error = read(false);
  }
  const SasRows rows = format == PackageFormat::kSas ? count_sas_rows(bytes) : SasRows();
  if (rows.deleted > 0 && reader.table.rows() + rows.deleted != rows.stored) {
    throw InputError(source, fmt::format("SAS has marked {} of its {} rows as deleted, and they "
                                         "cannot be told from the others here; copy the table in "
                                         "SAS (data new; set old; run;), which drops them",
                                         rows.deleted, rows.stored));
  }
  // A transport file does not count its rows, but is written in records of 80 bytes.
  const bool cut = format == PackageFormat::kSasTransport && bytes.size() % 80 != 0;
  if (error == READSTAT_OK && (cut || !reader.whole())) error = READSTAT_ERROR_ROW_COUNT_MISMATCH;
  if (error != READSTAT_OK) {
    throw InputError(source, fmt::format("this {} file may be cut short or damaged ({})",
                                         package_name(format), readstat_error_message(error)));
  }
  reader.finish_columns();
  return std::move(reader.table);
}
#else
DataTable parse_package_file(PackageFormat format, std::string_view /*bytes*/,
                             const std::string& source) {
  throw InputError(source, fmt::format("this build cannot read {} files; build again with ReadStat "
                                       "(libreadstat-dev), or save the data as CSV",
                                       package_name(format)));
}
#endif

}  // namespace bundlesim
