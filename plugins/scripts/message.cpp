#include "plugins/scripts/message.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "plugins/scripts/process.hpp"

namespace bundlesim::scripts {
namespace {

using FieldHead = std::array<std::int32_t, 3>;

constexpr std::int32_t kMostPathBytes = 1 << 16;
constexpr std::int32_t kMostItems = 1 << 29;

/// The last name of a path always makes a new member, so that a name given twice can be noticed.
Returned& add_member(Returned& root, std::string_view path) {
  Returned* owner = &root;
  for (std::size_t tab = path.find('\t'); tab != path.npos; tab = path.find('\t')) {
    if (owner->members.empty() || owner->members.back().name != path.substr(0, tab)) {
      owner->members.push_back({std::string(path.substr(0, tab))});
    }
    owner = &owner->members.back();
    path.remove_prefix(tab + 1);
  }
  return owner->members.emplace_back(Returned{std::string(path)});
}

}  // namespace

template <class Item>
void Request::add(FieldKind kind, std::string_view path, std::span<const Item> items) {
  const FieldHead head{static_cast<std::int32_t>(kind), static_cast<std::int32_t>(path.size()),
                       static_cast<std::int32_t>(items.size())};
  heads_.append(reinterpret_cast<const char*>(head.data()), sizeof head).append(path);
  items_.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
}

void Request::add_numbers(std::string_view path, std::span<const double> numbers) {
  add(FieldKind::kNumbers, path, numbers);
}

void Request::add_integers(std::string_view path, std::span<const std::int32_t> integers) {
  add(FieldKind::kIntegers, path, integers);
}

void Request::add_text(std::string_view path, std::string_view text) {
  add<char>(FieldKind::kText, path, text);
}

void Request::add_value(std::string_view path, const Value& value) {
  if (const auto* number = std::get_if<double>(&value)) {
    add_numbers(path, {number, 1});
  } else if (const auto* word = std::get_if<std::string>(&value)) {
    add_text(path, *word);
  } else {
    const std::int32_t flag = std::get<bool>(value) ? 1 : 0;
    add<std::int32_t>(FieldKind::kFlag, path, {&flag, 1});
  }
}

void Request::add_seed(Stream stream) {
  std::array<std::int32_t, 4> words{};
  for (std::int32_t& word : words) word = static_cast<std::int32_t>(stream() >> 33);
  add_integers("seed", words);
}

void Request::send(Process& process) const {
  const auto size = static_cast<std::int32_t>(heads_.size());
  process.write(std::string(reinterpret_cast<const char*>(&size), sizeof size) + heads_ + items_);
}

const Returned* Returned::find(std::string_view member) const {
  const auto found = std::ranges::find(members, member, &Returned::name);
  return found == members.end() ? nullptr : &*found;
}

std::vector<std::string> Returned::names() const {
  std::vector<std::string> all(members.size());
  std::ranges::transform(members, all.begin(), &Returned::name);
  return all;
}

std::string Returned::description() const {
  if (kind == FieldKind::kText) return text;
  if (has_members()) return fmt::format("the names {}", fmt::join(names(), ", "));
  return is_number() ? "a number" : fmt::format("{} numbers", numbers.size());
}

Returned receive(Process& process) {
  for (Returned root;;) {
    FieldHead head{};
    process.read(head.data(), sizeof head);
    if (head == FieldHead{}) return root;
    const auto kind = static_cast<FieldKind>(head[0]);
    if ((kind != FieldKind::kNumbers && kind != FieldKind::kText) || head[1] < 1 ||
        head[1] > kMostPathBytes || head[2] < 0 || head[2] > kMostItems) {
      throw WorkerLost("wrote to descriptor 4, which carries its replies");
    }
    std::string path(head[1], '\0');
    process.read(path.data(), path.size());
    Returned& field = add_member(root, path);
    field.kind = kind;
    if (kind == FieldKind::kText) {
      field.text.resize(head[2]);
      process.read(field.text.data(), field.text.size());
    } else {
      field.numbers.resize(head[2]);
      process.read(field.numbers.data(), field.numbers.size() * sizeof(double));
    }
  }
}

}  // namespace bundlesim::scripts
