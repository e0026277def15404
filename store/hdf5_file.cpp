#include "store/hdf5_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <cerrno>
#include <charconv>
#include <cstddef>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>

#include "model/files.hpp"

namespace bundlesim {
namespace {

constexpr const char* kTableName = "estimates";
constexpr hsize_t kRowsInChunk = 1024;
/// No column of ours is this long, so a file that says so is damaged.
constexpr hssize_t kLongestColumn = 100'000'000;

template <class T>
constexpr bool kIsText = std::is_same_v<T, std::string>;

/// Values as HDF5 takes them: texts by pointer.
template <class T>
auto as_buffer(const std::vector<T>& values) {
  if constexpr (kIsText<T>) {
    std::vector<const char*> texts;
    texts.reserve(values.size());
    for (const std::string& value : values) texts.push_back(value.c_str());
    return texts;
  } else {
    return values;
  }
}

/// The errno behind HDF5's last failure, or 0 if no system call failed. Only its messages have it.
int system_cause() {
  const auto look = [](unsigned /*depth*/, const H5E_error2_t* error, void* found) -> herr_t {
    constexpr std::string_view kMark = "errno = ";
    const std::string_view text = error->desc != nullptr ? error->desc : "";
    if (const std::size_t at = text.rfind(kMark); at != std::string_view::npos) {
      std::from_chars(text.data() + at + kMark.size(), text.data() + text.size(),
                      *static_cast<int*>(found));
    }
    return 0;
  };
  int code = 0;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, look, &code);
  return code;
}

}  // namespace

/// Owns an identifier of any kind.
class Hdf5File::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

Hdf5File::Hdf5File(std::filesystem::path path, Mode mode) : path_(std::move(path)), mode_(mode) {
  // HDF5 can crash when it closes a file that it failed to write, so such a file is left open,
  // at exit too.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access = own(H5Pcreate(H5P_FILE_ACCESS));
  // No file changes once it has its name, so HDF5's locks could only get in the way.
  check(H5Pset_file_locking(access, false, true));
  if (mode == Mode::kRead) {
    file_ = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
    // HDF5 gives no errno when it fails to follow the name. Damage, unlike that, will show again.
    if (file_ < 0 && system_cause() == 0) file_ = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
    check(file_);
    return;
  }
  // The oldest layout that has checksums on its metadata.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  file_ = check(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
}

Hdf5File::~Hdf5File() {
  if (file_ < 0 || write_failed_) return;
  if (mode_ == Mode::kCreate && H5Fflush(file_, H5F_SCOPE_LOCAL) < 0) return;
  if (table_ >= 0) H5Dclose(table_);
  for (const hid_t dataset : written_) H5Dclose(dataset);
  H5Fclose(file_);
}

void Hdf5File::close() {
  written_.push_back(table());
  check(H5Fflush(file_, H5F_SCOPE_LOCAL));
  for (const hid_t dataset : written_) check(H5Dclose(dataset));
  check(H5Fclose(std::exchange(file_, -1)));
}

void Hdf5File::damaged() const {
  throw InputError(path_.string(), "the file is truncated or damaged");
}

std::int64_t Hdf5File::check(std::int64_t status) const {
  if (status >= 0) return status;
  const int code = system_cause();
  if (mode_ == Mode::kRead) {
    // A sound file must not be called damaged, or its owner may delete it.
    if (code != 0) throw FileError(path_, "cannot read the file", code);
    damaged();
  }
  write_failed_ = true;
  throw std::system_error(code != 0 ? code : EIO, std::generic_category(),
                          "cannot write " + path_.string());
}

Hdf5File::Handle Hdf5File::own(std::int64_t id) const { return Handle(check(id)); }

template <class T>
Hdf5File::Handle Hdf5File::type_of() const {
  if constexpr (kIsText<T>) {
    Handle type = own(H5Tcopy(H5T_C_S1));
    check(H5Tset_size(type, H5T_VARIABLE));
    check(H5Tset_cset(type, H5T_CSET_UTF8));
    return type;
  } else {
    return own(H5Tcopy(std::is_same_v<T, double> ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64));
  }
}

Hdf5File::Handle Hdf5File::row_type() const {
  Handle type = own(H5Tcreate(H5T_COMPOUND, sizeof(ResultRow)));
  const auto field = [&](const char* name, std::size_t offset, hid_t kind) {
    check(H5Tinsert(type, name, offset, kind));
  };
  field("cell", offsetof(ResultRow, cell), H5T_NATIVE_UINT32);
  field("replication", offsetof(ResultRow, replication), H5T_NATIVE_UINT32);
  field("status", offsetof(ResultRow, status), H5T_NATIVE_UINT32);
  field("quantity", offsetof(ResultRow, quantity), H5T_NATIVE_UINT16);
  field("at_edge", offsetof(ResultRow, at_edge), H5T_NATIVE_UINT16);
  field("value", offsetof(ResultRow, value), H5T_NATIVE_DOUBLE);
  field("lower", offsetof(ResultRow, lower), H5T_NATIVE_DOUBLE);
  field("upper", offsetof(ResultRow, upper), H5T_NATIVE_DOUBLE);
  field("standard_error", offsetof(ResultRow, standard_error), H5T_NATIVE_DOUBLE);
  field("criterion", offsetof(ResultRow, criterion), H5T_NATIVE_DOUBLE);
  field("revision", offsetof(ResultRow, revision), H5T_NATIVE_UINT32);
  field("transient", offsetof(ResultRow, transient), H5T_NATIVE_UINT32);
  field("p_value", offsetof(ResultRow, p_value), H5T_NATIVE_DOUBLE);
  field("seconds", offsetof(ResultRow, seconds), H5T_NATIVE_DOUBLE);
  field("warnings", offsetof(ResultRow, warnings), H5T_NATIVE_UINT32);
  field("instruction_set", offsetof(ResultRow, instruction_set), H5T_NATIVE_UINT32);
  return type;
}

template <class T, class Read>
std::vector<T> Hdf5File::read_values(std::int64_t space, const Read& read) const {
  const hssize_t size = check(H5Sget_simple_extent_npoints(space));
  if (size > kLongestColumn) damaged();
  std::vector<std::conditional_t<kIsText<T>, char*, T>> buffer(size);
  if (size > 0) check(read(type_of<T>(), buffer.data()));
  if constexpr (kIsText<T>) {
    std::vector<std::string> texts;
    for (char* text : buffer) {
      texts.emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return texts;
  } else {
    return buffer;
  }
}

bool Hdf5File::has_attribute(const char* name) const { return check(H5Aexists(file_, name)) > 0; }

template <class T>
T Hdf5File::attribute(const char* name) const {
  const Handle item = own(H5Aopen(file_, name, H5P_DEFAULT));
  const std::vector<T> values = read_values<T>(
      own(H5Aget_space(item)), [&](hid_t type, void* to) { return H5Aread(item, type, to); });
  if (values.size() != 1) damaged();
  return values.front();
}

template <class T>
void Hdf5File::set_attribute(const char* name, const T& value) {
  const Handle type = type_of<T>();
  const Handle item =
      own(H5Acreate2(file_, name, type, own(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  const std::vector<T> values{value};
  check(H5Awrite(item, type, as_buffer(values).data()));
}

template <class T>
std::vector<T> Hdf5File::column(const char* name) const {
  const Handle item = own(H5Dopen2(file_, name, H5P_DEFAULT));
  return read_values<T>(own(H5Dget_space(item)), [&](hid_t type, void* to) {
    return H5Dread(item, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
  });
}

template <class T>
void Hdf5File::set_column(const char* name, const std::vector<T>& values) {
  const Handle links = own(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_create_intermediate_group(links, 1));
  const Handle type = type_of<T>();
  const hsize_t size = values.size();
  const Handle space = own(H5Screate_simple(1, &size, nullptr));
  const hid_t item = check(H5Dcreate2(file_, name, type, space, links, H5P_DEFAULT, H5P_DEFAULT));
  written_.push_back(item);
  if (size == 0) return;
  check(H5Dwrite(item, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, as_buffer(values).data()));
}

std::int64_t Hdf5File::table() const {
  if (table_ >= 0) return table_;
  if (mode_ == Mode::kRead) return table_ = check(H5Dopen2(file_, kTableName, H5P_DEFAULT));
  const Handle layout = own(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_chunk(layout, 1, &kRowsInChunk));
  check(H5Pset_shuffle(layout));
  check(H5Pset_deflate(layout, 1));
  check(H5Pset_fletcher32(layout));
  const hsize_t none = 0;
  const hsize_t unlimited = H5S_UNLIMITED;
  const Handle space = own(H5Screate_simple(1, &none, &unlimited));
  return table_ = check(
             H5Dcreate2(file_, kTableName, row_type(), space, H5P_DEFAULT, layout, H5P_DEFAULT));
}

bool Hdf5File::has_field(const char* name) const {
  return H5Tget_member_index(own(H5Dget_type(table())), name) >= 0;
}

std::int64_t Hdf5File::row_count() const {
  const Handle space = own(H5Dget_space(table()));
  if (H5Sget_simple_extent_ndims(space) != 1) damaged();
  return check(H5Sget_simple_extent_npoints(space));
}

Hdf5File::Handle Hdf5File::row_range(std::int64_t first, std::size_t count) const {
  Handle space = own(H5Dget_space(table()));
  const hsize_t start = first;
  const hsize_t size = count;
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, &start, nullptr, &size, nullptr));
  return space;
}

void Hdf5File::read_rows(std::int64_t first, std::span<ResultRow> rows) const {
  const hsize_t size = rows.size();
  check(H5Dread(table(), row_type(), own(H5Screate_simple(1, &size, nullptr)),
                row_range(first, size), H5P_DEFAULT, rows.data()));
  if (table_version_ == 0)
    table_version_ = has_field("warnings") ? 3 : has_field("revision") ? 2 : 1;
  if (table_version_ == 3) return;
  for (ResultRow& row : rows) {
    row = {row.cell,
           row.replication,
           row.status,
           row.quantity,
           row.at_edge,
           row.value,
           row.lower,
           row.upper,
           row.standard_error,
           row.criterion,
           table_version_ == 1 ? 1 : row.revision};
  }
}

void Hdf5File::append_rows(std::span<const ResultRow> rows) {
  if (rows.empty()) return;
  const std::int64_t first = row_count();
  const hsize_t size = rows.size();
  const hsize_t total = first + size;
  check(H5Dset_extent(table(), &total));
  check(H5Dwrite(table(), row_type(), own(H5Screate_simple(1, &size, nullptr)),
                 row_range(first, size), H5P_DEFAULT, rows.data()));
}

template std::string Hdf5File::attribute(const char*) const;
template std::int64_t Hdf5File::attribute(const char*) const;
template void Hdf5File::set_attribute(const char*, const std::string&);
template void Hdf5File::set_attribute(const char*, const std::int64_t&);
template std::vector<std::string> Hdf5File::column(const char*) const;
template std::vector<std::int64_t> Hdf5File::column(const char*) const;
template std::vector<double> Hdf5File::column(const char*) const;
template void Hdf5File::set_column(const char*, const std::vector<std::string>&);
template void Hdf5File::set_column(const char*, const std::vector<std::int64_t>&);
template void Hdf5File::set_column(const char*, const std::vector<double>&);

std::string hdf5_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

}  // namespace bundlesim
