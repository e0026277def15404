#include "model/json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "model/error.hpp"
#include "model/json_outline.hpp"
#include "model/text.hpp"

namespace bundlesim {

struct JsonNode::Document {
  std::string source;
  std::string text;
  Json root;
  std::unordered_map<const Json*, std::size_t> offsets;

  void locate(const Json& value, const std::vector<std::size_t>& outline) {
    offsets.emplace(&value, outline.at(offsets.size()));
    if (!value.is_structured()) return;
    for (const Json& child : value) locate(child, outline);
  }
};

JsonNode::JsonNode(std::shared_ptr<const Document> document, const Json* value, std::string path)
    : document_(std::move(document)), value_(value), path_(std::move(path)) {}

JsonNode JsonNode::parse(std::string_view bytes, const std::string& source) {
  auto document = std::make_shared<Document>();
  document->source = source;
  document->text = decode_text(bytes, source);
  if (document->text.find_first_not_of(" \t\r\n") == std::string::npos) {
    throw InputError(source, "the file is empty");
  }
  const std::vector<std::size_t> outline = outline_json(document->text, source);
  document->root = Json::parse(document->text, nullptr, true, /*ignore_comments=*/true);
  document->locate(document->root, outline);
  return {document, &document->root, ""};
}

JsonNode JsonNode::load(const std::filesystem::path& path) {
  return parse(read_bytes(path, kMaxJsonBytes), path.string());
}

const std::string& JsonNode::source() const { return document_->source; }

std::string JsonNode::place() const {
  const std::string position =
      text_position(source(), document_->text, document_->offsets.at(value_));
  return path_.empty() ? position : position + ": " + path_;
}

void JsonNode::fail(const std::string& cause) const { throw InputError(place(), cause); }

void JsonNode::expect(bool holds, std::string_view what) const {
  if (holds) return;
  const std::string found = is_object() ? "an object" : is_list() ? "a list" : value_->dump();
  fail(fmt::format("expected {}, found {:.80}", what, found));
}

bool JsonNode::is_object() const { return value_->is_object(); }
bool JsonNode::is_list() const { return value_->is_array(); }
bool JsonNode::is_text() const { return value_->is_string(); }
bool JsonNode::is_number() const { return value_->is_number(); }
bool JsonNode::is_flag() const { return value_->is_boolean(); }

std::string JsonNode::text() const {
  expect(is_text(), "text in quotes");
  return value_->get<std::string>();
}

double JsonNode::number() const {
  expect(is_number(), "a number");
  return value_->get<double>();
}

std::int64_t JsonNode::integer(std::int64_t min, std::int64_t max) const {
  const std::string what = fmt::format("a whole number from {} to {}", min, max);
  expect(is_number(), what);
  // An integer must not pass through a double, which would round a large one.
  const auto real = value_->get<double>();
  expect(value_->is_number_float() ? real == std::floor(real) && std::abs(real) < 0x1p63
                                   : real < 0 || value_->get<std::uint64_t>() <= INT64_MAX,
         what);
  const auto value = value_->get<std::int64_t>();
  expect(value >= min && value <= max, what);
  return value;
}

bool JsonNode::flag() const {
  expect(is_flag(), "true or false");
  return value_->get<bool>();
}

std::vector<JsonNode> JsonNode::list() const {
  expect(is_list(), "a list");
  std::vector<JsonNode> items;
  for (const Json& item : *value_) {
    items.push_back({document_, &item, fmt::format("{}[{}]", path_, items.size())});
  }
  return items;
}

std::vector<JsonNode> JsonNode::one_or_more() const {
  if (!is_list()) return {*this};
  if (value_->empty()) fail("the list is empty");
  return list();
}

std::vector<std::pair<std::string, JsonNode>> JsonNode::members() const {
  expect(is_object(), "an object");
  std::vector<std::pair<std::string, JsonNode>> result;
  for (auto it = value_->begin(); it != value_->end(); ++it) {
    const std::string path = path_.empty() ? it.key() : path_ + "." + it.key();
    result.emplace_back(it.key(), JsonNode(document_, &*it, path));
  }
  return result;
}

std::optional<JsonNode> JsonNode::find(const std::string& key) const {
  expect(is_object(), "an object");
  const auto it = value_->find(key);
  if (it == value_->end()) return std::nullopt;
  return JsonNode(document_, &*it, path_.empty() ? key : path_ + "." + key);
}

JsonNode JsonNode::at(const std::string& key) const {
  std::optional<JsonNode> member = find(key);
  if (!member) fail(fmt::format("the key '{}' is missing", key));
  return *std::move(member);
}

void JsonNode::allow_keys(const std::vector<std::string>& keys) const {
  for (const auto& [key, member] : members()) {
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) {
      member.fail(unknown_name("key", key, keys));
    }
  }
}

}  // namespace bundlesim
