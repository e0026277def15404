#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "model/api.hpp"

namespace bundlesim {

/// Include <nlohmann/json.hpp> to build or inspect one. Reading a user's file needs only JsonNode.
using Json = nlohmann::ordered_json;

inline constexpr std::size_t kMaxJsonBytes = std::size_t{4} << 20;
inline constexpr std::size_t kMaxJsonDepth = 32;
inline constexpr std::size_t kMaxJsonKeys = 2000;  ///< In one object.

/// A value in a user's JSON file that knows where it stands. Every accessor throws an InputError
/// with the file, line, column, path and cause. Copies are cheap and keep the document alive.
class BUNDLESIM_API JsonNode {
 public:
  /// Accepts comments and every encoding of `decode_text`. Refuses duplicate keys.
  static JsonNode parse(std::string_view bytes, const std::string& source);
  static JsonNode load(const std::filesystem::path& path);

  const Json& raw() const { return *value_; }
  const std::string& source() const;
  /// Such as "study.json:7:12: experiments[0].n".
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  bool is_object() const;
  bool is_list() const;
  bool is_text() const;
  bool is_number() const;
  bool is_flag() const;

  std::string text() const;
  double number() const;
  std::int64_t integer(std::int64_t min, std::int64_t max) const;
  bool flag() const;

  std::vector<JsonNode> list() const;
  /// The items of a list that is not empty, or this value alone.
  std::vector<JsonNode> one_or_more() const;

  std::vector<std::pair<std::string, JsonNode>> members() const;
  std::optional<JsonNode> find(const std::string& key) const;
  JsonNode at(const std::string& key) const;
  /// Refuses any other key, and suggests the nearest.
  void allow_keys(const std::vector<std::string>& keys) const;

 private:
  struct Document;
  JsonNode(std::shared_ptr<const Document> document, const Json* value, std::string path);
  void expect(bool holds, std::string_view what) const;

  std::shared_ptr<const Document> document_;
  const Json* value_;
  std::string path_;
};

}  // namespace bundlesim
