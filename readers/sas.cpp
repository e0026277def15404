#include "readers/sas.hpp"

namespace bundlesim {

// The file's header says how wide and in which order its numbers are, and where the first page
// starts. That page's first pointer leads to the "row size" subheader, whose seventh and eighth
// words are the two counts.
SasRows count_sas_rows(std::string_view bytes) {
  constexpr std::size_t kWideFlag = 32;
  constexpr std::size_t kPaddingFlag = 35;
  constexpr std::size_t kLittleEndianFlag = 37;
  constexpr std::size_t kHeaderSize = 196;
  constexpr char kSet = 0x33;
  constexpr std::string_view kRowSizeMark = "\xF7\xF7\xF7\xF7";
  if (bytes.size() < kHeaderSize) return {};
  const auto number = [&](std::uint64_t at, std::size_t width) {
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < width && at <= bytes.size() - width; ++k) {
      const std::size_t next = bytes[kLittleEndianFlag] == 1 ? width - 1 - k : k;
      value = value << 8 | static_cast<unsigned char>(bytes[at + next]);
    }
    return value;
  };
  const std::size_t word = bytes[kWideFlag] == kSet ? 8 : 4;
  const std::uint64_t page = number(kHeaderSize + (bytes[kPaddingFlag] == kSet ? 4 : 0), 4);
  const std::uint64_t subheader = page + number(page + 4 * word + 8, word);
  if (subheader > bytes.size() ||
      bytes.substr(subheader, word).find(kRowSizeMark) == std::string_view::npos) {
    return {};
  }
  return {number(subheader + 6 * word, word), number(subheader + 7 * word, word)};
}

}  // namespace bundlesim
