#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace bundlesim::excel {

/// Hears an XML document. Names come without their namespace's prefix.
struct XmlListener {
  /// An attribute's value by its name, or "".
  using Attributes = std::function<std::string_view(std::string_view)>;

  std::function<void(std::string_view name, const Attributes&)> open{};
  std::function<void(std::string_view name)> close{};
  std::function<void(std::string_view text)> text{};
};

/// A zip archive in memory. Throws InputError on damage, and once all that was read from it
/// exceeds kMaxDataBytes.
class Archive {
 public:
  /// `bytes` must outlive it.
  Archive(std::string_view bytes, std::string source);

  const std::string& source() const { return source_; }
  /// Without folders, and without the hidden files that macOS adds.
  std::vector<std::string> files() const;
  bool has(const std::string& name) const;
  std::string read(const std::string& name);
  void read_xml(const std::string& name, const XmlListener& listener);
  /// For the part that was read last, whose bytes count against the limit only once.
  void read_xml_again(const std::string& name, const XmlListener& listener);
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  /// The last piece is empty.
  void stream(const std::string& name, const std::function<void(std::string_view)>& take);

  std::string source_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
  std::size_t unpacked_ = 0;
  std::size_t unpacked_before_ = 0;
};

}  // namespace bundlesim::excel
