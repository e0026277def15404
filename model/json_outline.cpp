#include "model/json_outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "model/error.hpp"
#include "model/json.hpp"

namespace bundlesim {
namespace {

/// The parser keeps no positions, so this listener reads them off the stream that feeds it.
class Outliner final : public nlohmann::json_sax<Json> {
 public:
  Outliner(const std::string& text, const std::string& source)
      : text_(text), source_(source), stream_(text) {}

  std::vector<std::size_t> run() {
    Json::sax_parse(stream_, this, Json::input_format_t::json, true, /*ignore_comments=*/true);
    return std::move(offsets_);
  }

  bool null() override { return value(); }
  bool boolean(bool /*value*/) override { return value(); }
  bool number_integer(number_integer_t /*value*/) override { return value(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return value(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return value(); }
  bool string(string_t& /*value*/) override { return value(); }
  bool binary(binary_t& /*value*/) override { return value(); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    offsets_.push_back(take_token());
    after_key_ = true;
    if (!open_.back().insert(name).second) {
      fail(offsets_.back(), fmt::format("the key '{}' appears twice", name));
    }
    if (open_.back().size() > kMaxJsonKeys) {
      fail(offsets_.back(), fmt::format("more than the limit of {} keys", kMaxJsonKeys));
    }
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    std::string cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.erase(0, dash != std::string::npos ? dash + 3 : cause.find("] ") + 2);
    if (cause.starts_with("unexpected '}'") || cause.starts_with("unexpected ']'")) {
      const std::size_t before = text_.find_last_not_of(" \t\r\n", position - 2);
      if (position > 1 && before != std::string::npos && text_[before] == ',') {
        fail(before, "not valid JSON: no comma may follow the last entry");
      }
    }
    constexpr std::size_t kLongestCause = 200;
    fail(position > 0 ? position - 1 : 0, "not valid JSON: " + cause.substr(0, kLongestCause));
  }

 private:
  [[noreturn]] void fail(std::size_t offset, const std::string& cause) const {
    throw InputError(text_position(source_, text_, offset), cause);
  }

  /// Where the token that the parser has just read starts.
  std::size_t take_token() {
    std::size_t start = consumed_;
    while ((start = text_.find_first_not_of(" \t\r\n,:", start)) != std::string::npos &&
           text_[start] == '/') {
      const bool block = text_.compare(start, 2, "/*") == 0;
      start = block ? text_.find("*/", start + 2) + 2 : text_.find_first_of("\r\n", start);
    }
    consumed_ =
        static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    return std::min(start, consumed_);
  }

  bool value() {
    const std::size_t start = take_token();
    if (!after_key_) offsets_.push_back(start);
    after_key_ = false;
    return true;
  }

  bool open() {
    value();
    open_.emplace_back();
    if (open_.size() > kMaxJsonDepth) {
      fail(offsets_.back(), fmt::format("nested deeper than the limit of {}", kMaxJsonDepth));
    }
    return true;
  }

  bool close() {
    take_token();
    open_.pop_back();
    return true;
  }

  const std::string& text_;
  const std::string& source_;
  std::istringstream stream_;
  std::size_t consumed_ = 0;
  bool after_key_ = false;
  std::vector<std::set<std::string>> open_;  // The keys of each open object or list.
  std::vector<std::size_t> offsets_;
};

}  // namespace

std::vector<std::size_t> outline_json(const std::string& text, const std::string& source) {
  return Outliner(text, source).run();
}

std::string text_position(const std::string& source, std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  const std::size_t line_start = before.rfind('\n') + 1;  // npos + 1 is 0.
  return fmt::format("{}:{}:{}", source, std::count(before.begin(), before.end(), '\n') + 1,
                     before.size() - line_start + 1);
}

}  // namespace bundlesim
