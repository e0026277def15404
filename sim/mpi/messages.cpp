#include "sim/mpi/messages.hpp"

#include <cstring>
#include <stdexcept>
#include <type_traits>

#include "sim/provenance.hpp"

namespace bundlesim {
namespace {

/// Passes each plain value within `item` to `copy`, so that writing and reading cannot disagree.
template <class T, class Copy>
void transfer(T& item, const Copy& copy) {
  using Plain = std::remove_const_t<T>;
  const auto each = [&](auto&... members) { (transfer(members, copy), ...); };
  if constexpr (std::is_trivially_copyable_v<Plain>) {
    copy(item);
  } else if constexpr (std::is_same_v<Plain, Task>) {
    each(item.replication, item.cells);
  } else if constexpr (std::is_same_v<Plain, Assignment>) {
    each(item.tasks, item.dismissed);
  } else if constexpr (std::is_same_v<Plain, Delivery>) {
    each(item.state, item.cause, item.fingerprint, item.wants, item.fits.rows, item.fits.reasons,
         item.fits.fits, item.fits.texts);
  } else {
    auto size = static_cast<std::uint32_t>(item.size());
    copy(size);
    if constexpr (!std::is_const_v<T>) item.resize(size);
    for (auto& element : item) transfer(element, copy);
  }
}

template <class Message>
std::string encoded(const Message& message) {
  std::string bytes;
  transfer(message, [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  });
  return bytes;
}

template <class Message>
Message decoded(std::string_view bytes) {
  Message message;
  transfer(message, [&](auto& value) {
    if (bytes.size() < sizeof value) throw std::runtime_error("the ranks run different programs");
    std::memcpy(&value, bytes.data(), sizeof value);
    bytes.remove_prefix(sizeof value);
  });
  return message;
}

}  // namespace

std::uint64_t plan_fingerprint(const Plan& plan) {
  std::string text = std::string(build_version()) + build_commit();
  for (const StoredCell& cell : plan.manifest.cells) text += cell.key;
  for (const CellOrigin& origin : plan.origins) text += std::to_string(origin.revision) + ' ';
  return hash_text(text);
}

std::string encode(const Assignment& assignment) { return encoded(assignment); }
std::string encode(const Delivery& delivery) { return encoded(delivery); }
Assignment decode_assignment(const std::string& bytes) { return decoded<Assignment>(bytes); }
Delivery decode_delivery(const std::string& bytes) { return decoded<Delivery>(bytes); }

}  // namespace bundlesim
