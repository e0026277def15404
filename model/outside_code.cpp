#include "model/outside_code.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <sstream>

#include "model/random.hpp"
#include "model/sample.hpp"
#include "model/text.hpp"

namespace bundlesim {

std::string one_line(std::string_view text) {
  std::size_t end = std::min<std::size_t>(text.size(), 500);
  while (end > 0 && end < text.size() && (text[end] & 0xC0) == 0x80) --end;  // Whole characters.
  std::string line(text.substr(0, end));
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' '; }, ' ');
  try {
    return decode_text(line, "");
  } catch (const InputError&) {
    return "(not text)";
  }
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    if (!line.empty()) lines.push_back(line);
  }
  return lines;
}

std::string plain_name(std::string_view name) {
  std::string text = one_line(name);
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (text.empty() || !std::ranges::all_of(text, plain)) {
    throw InputError(fmt::format("'{}' is not a name of letters, digits and underscores", text));
  }
  return text;
}

const char* estimate_fault(const Estimate& e, Quantity::Kind kind) {
  const bool test = kind == Quantity::Kind::kPValue;
  if (test && std::isnan(e.p_value)) return "no p-value";
  if (e.p_value < 0 || e.p_value > 1) return "a p-value that is not from 0 to 1";
  if (std::isinf(e.value) || (std::isnan(e.value) && !test)) return "no finite estimate";
  if (std::isnan(e.lower) != std::isnan(e.upper)) return "half an interval";
  if (e.lower > e.upper) return "a reversed interval";
  if (e.lower == HUGE_VAL || e.upper == -HUGE_VAL) return "an interval that holds no number";
  if (e.standard_error < 0) return "an impossible standard error";
  return nullptr;
}

std::uint64_t sample_fingerprint(const Sample& sample) {
  std::string text = fmt::format("{}", sample.choice);
  const auto add = [&](const Eigen::MatrixXd& x, const std::vector<Covariate>& covariates) {
    for (const Covariate& c : covariates) text += fmt::format("{}:{} ", c.name, c.discrete);
    text += fmt::format("{:.5g};", fmt::join(x.data(), x.data() + x.size(), " "));
  };
  for (std::size_t i = 0; i < sample.x.size(); ++i) {
    add(sample.x[i], sample.layout.indices[i].covariates);
  }
  add(sample.common, sample.layout.common);
  if (!sample.layout.extra.empty()) add(sample.extra, sample.layout.extra);
  return hash_text(text);
}

std::size_t bytes_with_copies(const Layout& layout, std::int64_t people, double copies,
                              double other) {
  constexpr double kBeyondAnyMachine = 0x1p56;
  double columns = layout.common.size() + layout.extra.size() + 1;
  for (int i = 0; i < layout.index_count(); ++i) columns += layout.width(i);
  const double copy = columns * layout.periods * people * sizeof(double);
  return static_cast<std::size_t>(std::min(other + copies * copy, kBeyondAnyMachine));
}

}  // namespace bundlesim
