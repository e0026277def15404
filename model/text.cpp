#include "model/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>

#include "model/error.hpp"
#include "model/inputs.hpp"

namespace bundlesim {
namespace {

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  bool valid = true;
  while (valid && in_left > 0) {
    std::array<char, 1 << 14> buffer;
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    valid = iconv(converter, &in, &in_left, &out, &out_left) != SIZE_MAX || errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

/// The encoding that the first bytes declare, or null. Removes the byte-order mark.
const char* take_declared_encoding(std::string_view& bytes) {
  using namespace std::string_view_literals;
  constexpr std::array kMarks = {
      std::pair{"\xEF\xBB\xBF"sv, "UTF-8"}, std::pair{"\xFF\xFE\0\0"sv, "UTF-32LE"},
      std::pair{"\0\0\xFE\xFF"sv, "UTF-32BE"}, std::pair{"\xFF\xFE"sv, "UTF-16LE"},
      std::pair{"\xFE\xFF"sv, "UTF-16BE"}};
  for (const auto& [mark, encoding] : kMarks) {
    if (!bytes.starts_with(mark)) continue;
    while (bytes.starts_with(mark)) bytes.remove_prefix(mark.size());
    return encoding;
  }
  // UTF-16 without a mark shows itself by the zero half of each ASCII character.
  if (bytes.size() >= 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes.size() >= 4 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto too_large = [&] {
    return InputError(path.string(),
                      fmt::format("the file is larger than the limit of {} MiB", max_bytes >> 20));
  };
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw InputError(path.string(), "this is a folder, not a file");
  }
  const auto size = std::filesystem::file_size(path, error);
  if (!error && size > max_bytes) throw too_large();
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path.string(), fmt::format("cannot open: {}", std::strerror(errno)));
  note_input(path);
  std::string bytes;
  if (!error) bytes.reserve(size);
  std::array<char, 1 << 16> buffer;
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > max_bytes) throw too_large();  // A pipe has no size to check beforehand.
  }
  if (file.bad()) {
    throw InputError(path.string(), fmt::format("cannot read: {}", std::strerror(errno)));
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& source) {
  const char* declared = take_declared_encoding(bytes);
  std::optional<std::string> text = to_utf8(bytes, declared != nullptr ? declared : "UTF-8");
  if (!text && declared != nullptr) {
    throw InputError(source, fmt::format("the file starts as {} but is not valid {}; it may be "
                                         "cut short or damaged",
                                         declared, declared));
  }
  if (!text) text = to_utf8(bytes, "WINDOWS-1252");
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(source, "this is not a text file in UTF-8, UTF-16 or Windows-1252");
  }
  return *std::move(text);
}

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

}  // namespace bundlesim
