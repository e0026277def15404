#ifdef BUNDLESIM_EXCEL
#include "readers/excel/archive.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <zip.h>

#include <array>
#include <exception>
#include <new>
#include <utility>

#include "model/error.hpp"
#include "readers/table.hpp"

namespace bundlesim::excel {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

struct XmlSession {
  XML_Parser parser = nullptr;
  const XmlListener* listener = nullptr;
  std::exception_ptr failure{};

  /// An exception must not pass through the C library.
  template <class Call>
  static void guard(void* context, const Call& call) {
    auto& session = *static_cast<XmlSession*>(context);
    if (session.failure) return;
    try {
      call(*session.listener);
    } catch (...) {
      session.failure = std::current_exception();
      XML_StopParser(session.parser, XML_FALSE);
    }
  }
};

void on_open(void* context, const char* name, const char** attributes) {
  const auto attribute = [attributes](std::string_view wanted) -> std::string_view {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
      if (local_name(pair[0]) == wanted) return pair[1];
    }
    return "";
  };
  XmlSession::guard(context, [&](const XmlListener& to) { to.open(local_name(name), attribute); });
}

void on_close(void* context, const char* name) {
  XmlSession::guard(context, [&](const XmlListener& to) { to.close(local_name(name)); });
}

void on_text(void* context, const char* text, int size) {
  XmlSession::guard(context, [&](const XmlListener& to) { to.text(std::string_view(text, size)); });
}

/// No workbook has a document type, whose entities could grow past the limit on size.
void on_doctype(void* context, const char*, const char*, const char*, int) {
  XML_StopParser(static_cast<XmlSession*>(context)->parser, XML_FALSE);
}

}  // namespace

Archive::Archive(std::string_view bytes, std::string source)
    : source_(std::move(source)), zip_(nullptr, zip_discard) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* buffer = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  if (buffer != nullptr) zip_.reset(zip_open_from_source(buffer, ZIP_RDONLY, &error));
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (zip_) return;
  zip_source_free(buffer);
  fail(cause);
}

void Archive::fail(const std::string& cause) const {
  throw InputError(source_, fmt::format("this Excel workbook or zip archive may be cut short or "
                                        "damaged ({})",
                                        cause));
}

std::vector<std::string> Archive::files() const {
  std::vector<std::string> names;
  for (zip_int64_t i = 0; i < zip_get_num_entries(zip_.get(), 0); ++i) {
    const char* entry = zip_get_name(zip_.get(), i, 0);
    const std::string_view name = entry != nullptr ? entry : "";
    const std::string_view last = name.substr(name.rfind('/') + 1);
    if (!last.empty() && !last.starts_with('.')) names.emplace_back(name);
  }
  return names;
}

bool Archive::has(const std::string& name) const {
  return zip_name_locate(zip_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Archive::stream(const std::string& name, const std::function<void(std::string_view)>& take) {
  unpacked_before_ = unpacked_;
  zip_stat_t declared;
  if (zip_stat(zip_.get(), name.c_str(), ZIP_FL_NOCASE, &declared) == 0) {
    check_unpacked_size(source_, declared.size);
  }
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) fail(fmt::format("{}: {}", name, zip_strerror(zip_.get())));
  std::array<char, 1 << 16> buffer;
  for (zip_int64_t count = 1; count > 0;) {
    count = zip_fread(file.get(), buffer.data(), buffer.size());
    if (count < 0) fail(fmt::format("{}: {}", name, zip_file_strerror(file.get())));
    check_unpacked_size(source_, unpacked_ += count);
    take(std::string_view(buffer.data(), count));
  }
}

std::string Archive::read(const std::string& name) {
  std::string bytes;
  stream(name, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

void Archive::read_xml(const std::string& name, const XmlListener& listener) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> owner(XML_ParserCreate(nullptr),
                                                                      XML_ParserFree);
  if (!owner) throw std::bad_alloc();
  XML_Parser parser = owner.get();
  XmlSession session{parser, &listener};
  XML_SetUserData(parser, &session);
  XML_SetStartDoctypeDeclHandler(parser, on_doctype);
  if (listener.open) XML_SetStartElementHandler(parser, on_open);
  if (listener.close) XML_SetEndElementHandler(parser, on_close);
  if (listener.text) XML_SetCharacterDataHandler(parser, on_text);
  stream(name, [&](std::string_view piece) {
    const XML_Status status =
        XML_Parse(parser, piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    if (session.failure) std::rethrow_exception(session.failure);
    if (status != XML_STATUS_OK) {
      fail(fmt::format("{}: {}", name, XML_ErrorString(XML_GetErrorCode(parser))));
    }
  });
}

void Archive::read_xml_again(const std::string& name, const XmlListener& listener) {
  unpacked_ = unpacked_before_;
  read_xml(name, listener);
}

}  // namespace bundlesim::excel
#endif
