// Most changes of bytes only break JSON's syntax, so three in four change a value instead.
#pragma once

#include <algorithm>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <random>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

namespace bundlesim::fuzz {

inline void collect_values(nlohmann::json& value, std::vector<nlohmann::json*>& all) {
  all.push_back(&value);
  if (!value.is_structured()) return;
  for (nlohmann::json& child : value) collect_values(child, all);
}

/// By libFuzzer's own mutations, which know the dictionary and what the reader compared it with.
inline std::string mutated_text(std::string text) {
  const std::size_t size = text.size();
  text.resize(size + 20);
  text.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(text.data()), size, text.size()));
  return text;
}

inline void mutate_value(nlohmann::json& root, std::minstd_rand& random) {
  static const nlohmann::json extremes = nlohmann::json::parse(
      R"([null, true, "", [], {}, 0, 1, -1, 2, 3, 4, 100, 0.1, 0.5, -0.999, 1e-12, 1e-320, 1e4, 1e6,
          1e12, 1e308, -1e308, 2147483648, 18446744073709551615])");
  std::vector<nlohmann::json*> all;
  collect_values(root, all);
  nlohmann::json& value = *all[random() % all.size()];
  const nlohmann::json other =
      random() % 2 == 0 ? *all[random() % all.size()] : extremes[random() % extremes.size()];
  if (random() % 3 == 0 || value.is_primitive() != value.is_string() || value.empty()) {
    value = other;
  } else if (value.is_string()) {
    value = mutated_text(value);
  } else if (random() % 2 == 0) {
    value.erase(std::next(value.begin(), random() % value.size()));
  } else if (value.is_array()) {
    value.push_back(other);
  } else {
    value[mutated_text("")] = other;
  }
}

inline std::size_t mutate_json(std::uint8_t* data, std::size_t size, std::size_t most,
                               unsigned seed) {
  std::minstd_rand random(seed);
  nlohmann::json root = nlohmann::json::parse(data, data + size, nullptr, false, true);
  if (root.is_discarded() || random() % 4 == 0) return LLVMFuzzerMutate(data, size, most);
  mutate_value(root, random);
  const std::string text = root.dump(-1, ' ', false, nlohmann::json::error_handler_t::ignore);
  if (text.size() > most) return size;
  std::ranges::copy(text, data);
  return text.size();
}

}  // namespace bundlesim::fuzz
