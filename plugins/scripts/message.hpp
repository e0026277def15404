#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/options.hpp"
#include "model/random.hpp"

/// What passes between the program and a worker: a list of fields. A field has a head, which is
/// three 32-bit integers (its kind, the bytes of its path, the count of its items) and the path,
/// and then its items, all as the machine holds them. A path is names joined by tabs, so that the
/// fields form a tree. A reply ends with a field of kind 0. A request gives the bytes of all its
/// heads, then those, and then all items, so that a worker need not parse the same heads again.
namespace bundlesim::scripts {

class Process;

enum class FieldKind : std::int32_t { kEnd, kNumbers, kIntegers, kFlag, kText };

class Request {
 public:
  /// `call` is the name of the script's function, or "load".
  explicit Request(std::string_view call) { add_text("call", call); }

  void add_numbers(std::string_view path, std::span<const double> numbers);
  void add_integers(std::string_view path, std::span<const std::int32_t> integers);
  void add_text(std::string_view path, std::string_view text);
  void add_value(std::string_view path, const Value& value);
  /// Seeds the worker's generators for this call.
  void add_seed(Stream stream);

  void send(Process& process) const;

 private:
  template <class Item>
  void add(FieldKind kind, std::string_view path, std::span<const Item> items);

  std::string heads_;
  std::string items_;
};

/// A value that a script returned: numbers, text, or named members. A worker sends anything else as
/// text that names its type, and judges nothing.
struct Returned {
  std::string name{};
  FieldKind kind = FieldKind::kEnd;
  std::vector<double> numbers{};
  std::string text{};
  std::vector<Returned> members{};

  bool has_members() const { return kind == FieldKind::kEnd; }
  bool is_number() const { return kind == FieldKind::kNumbers && numbers.size() == 1; }
  /// Null if there is none.
  const Returned* find(std::string_view member) const;
  std::vector<std::string> names() const;
  /// For messages: "3 numbers", "text", "the names a, b".
  std::string description() const;
};

/// Throws WorkerLost.
Returned receive(Process& process);

}  // namespace bundlesim::scripts
