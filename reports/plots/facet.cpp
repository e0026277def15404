#include "reports/plots/facet.hpp"

#include <fmt/format.h>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr int kAreaLeft = 54;
constexpr int kAreaTop = 24;
constexpr int kAreaBottom = kAreaTop + Facet::kAreaHeight;
/// Below the title of the horizontal axis.
constexpr int kAxesBottom = kAreaBottom + 38;
constexpr std::string_view kCentred = "text-anchor=\"middle\"";

bool is_drawn(const Spot& spot) { return !std::isnan(spot.x) && !std::isnan(spot.y); }

/// Cut to about this many pixels, with an ellipsis.
std::string fitted(std::string_view text, double pixels) {
  const std::u32string codes = code_points(text);
  const int columns = static_cast<int>(pixels / kCharacterWidth);
  std::string kept = printable(text);
  if (display_width(kept) <= columns) return kept;
  kept.clear();
  for (std::size_t i = 0; display_width(kept + utf8(codes[i])) < columns; ++i)
    kept += utf8(codes[i]);
  return kept + "…";
}

std::string tick_text(const Tick& tick, double pixels) {
  return fitted(tick.text.starts_with('-') ? "−" + tick.text.substr(1) : tick.text, pixels);
}

/// Grid lines, and the labels for which there is room.
std::string horizontal_ticks(const Axis& axis, std::string& grid) {
  std::string labels;
  double taken = 0;
  for (const Tick& tick : axis.ticks) {
    const double x = kAreaLeft + axis.share(tick.at) * Facet::kAreaWidth;
    const double band = Facet::kAreaWidth / static_cast<double>(axis.ticks.size());
    const std::string text = tick_text(tick, std::max(band - 4, 8 * kCharacterWidth));
    const double half = display_width(text) * kCharacterWidth / 2;
    const double centre = std::min(x, Facet::kWidth - half);
    if (centre - half < taken) continue;
    taken = centre + half + 3;
    grid += fmt::format("M{:.1f} {}V{}", x, kAreaTop, kAreaBottom + 3);
    labels += svg_text(centre, kAreaBottom + 15, text);
  }
  return fmt::format("<g {} fill=\"{}\">\n{}</g>\n", kCentred, kGrey, labels);
}

std::string vertical_ticks(const Axis& axis, std::string& grid) {
  std::string labels;
  double taken = INFINITY;
  for (const Tick& tick : axis.ticks) {
    const double y = kAreaBottom - axis.share(tick.at) * Facet::kAreaHeight;
    if (y > taken) continue;
    taken = y - kFontSize - 2;
    grid += fmt::format("M{} {:.1f}h{}", kAreaLeft - 3, y, Facet::kAreaWidth + 3);
    // A long number is set smaller, since to cut it would change it.
    const std::string text = tick_text(tick, 9 * kCharacterWidth);
    const int columns = display_width(text);
    labels +=
        svg_text(kAreaLeft - 5, y + 4, text,
                 columns > 5 ? fmt::format("font-size=\"{:.1f}\"", 5.6 * kFontSize / columns) : "");
  }
  return fmt::format("<g text-anchor=\"end\" fill=\"{}\">\n{}</g>\n", kGrey, labels);
}

}  // namespace

Facet::Facet(std::string title, Axis x, Axis y)
    : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)) {}

Spot Facet::pixel(const Spot& spot) const {
  // Far enough out that a line towards the spot keeps its direction.
  const auto near = [](double share) {
    return std::isnan(share) ? -20 : std::clamp(share, -20.0, 20.0);
  };
  return {near(x_.share(spot.x)) * kAreaWidth, (1 - near(y_.share(spot.y))) * kAreaHeight};
}

std::string Facet::step(char command, const Spot& spot) const {
  const Spot at = pixel(spot);
  return fmt::format("{}{:.1f} {:.1f}", command, at.x, at.y);
}

void Facet::line(const std::vector<Spot>& spots, const Look& look, double width) {
  std::string path;
  for (const Spot& spot : spots) {
    if (is_drawn(spot)) path += step(path.empty() ? 'M' : 'L', spot);
  }
  if (!path.empty()) drawing_ += svg_lines(path, look, width);
}

void Facet::segments(const std::vector<Segment>& segments, const Look& look, double width) {
  std::string path;
  for (const auto& [from, to] : segments) {
    if (is_drawn(from) && is_drawn(to)) path += step('M', from) + step('L', to);
  }
  if (!path.empty()) drawing_ += svg_lines(path, look, width);
}

void Facet::horizontal(double y, const Look& look) { line({{x_.low, y}, {x_.high, y}}, look, 1); }

void Facet::vertical(double x, const Look& look) { line({{x, y_.low}, {x, y_.high}}, look, 1); }

void Facet::diagonal() { line({{x_.low, x_.low}, {x_.high, x_.high}}, kGuide, 1); }

void Facet::marks(const std::vector<Spot>& spots, const Look& look, double radius,
                  std::string_view hint) {
  std::string path;
  for (const Spot& spot : spots) {
    if (is_drawn(spot)) path += mark_path(look.shape, pixel(spot).x, pixel(spot).y, radius);
  }
  if (!path.empty()) drawing_ += svg_marks(path, look, hint);
}

void Facet::tile(const Segment& corners, std::string_view fill, std::string_view text,
                 std::string_view text_colour) {
  const Spot from = pixel(corners.from);
  const Spot to = pixel(corners.to);
  drawing_ += svg_marks(
      fmt::format("{}H{:.1f}V{:.1f}H{:.1f}z", step('M', corners.from), to.x, to.y, from.x), {fill},
      text);
  if (display_width(text) * kCharacterWidth < std::abs(to.x - from.x) &&
      kFontSize + 2 < std::abs(to.y - from.y)) {
    drawing_ += svg_text((from.x + to.x) / 2, (from.y + to.y) / 2 + 4, text,
                         fmt::format("{} fill=\"{}\"", kCentred, text_colour));
  }
}

void Facet::key(const KeyEntry& entry) {
  constexpr int kIndent = 14;
  below_ += svg_swatch(entry.look, kIndent, kAxesBottom + lines_below_ * kLineHeight + 7);
  write_below(entry.text, kIndent + kSwatchWidth + 4);
}

void Facet::note(const std::string& text) { write_below(text, 18); }

void Facet::write_below(const std::string& text, int indent) {
  for (const std::string& one :
       wrapped(text, static_cast<int>((kWidth - indent) / kCharacterWidth))) {
    below_ += svg_text(indent, kAxesBottom + lines_below_++ * kLineHeight + 11, one);
  }
}

int Facet::height() const { return kAxesBottom + lines_below_ * kLineHeight + 4; }

std::string Facet::svg() const {
  constexpr double kMiddle = kAreaLeft + kAreaWidth / 2.0;
  std::string grid;
  std::string labels = horizontal_ticks(x_, grid);
  labels += vertical_ticks(y_, grid);
  labels += svg_text(kMiddle, 15, fitted(title_, kAreaWidth),
                     fmt::format("{} font-weight=\"bold\"", kCentred));
  labels += svg_text(kMiddle, kAreaBottom + 31, fitted(x_.title, kAreaWidth), kCentred);
  labels += svg_text(-kAreaTop - kAreaHeight / 2.0, 11, fitted(y_.title, kAreaHeight + 30),
                     fmt::format("{} transform=\"rotate(-90)\"", kCentred));
  const std::string area = fmt::format("x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\"", kAreaLeft,
                                       kAreaTop, kAreaWidth, kAreaHeight);
  // A nested image cuts off what lies outside it.
  return fmt::format(
      "{0}<svg {1}>\n{2}</svg>\n<rect {1} fill=\"none\" stroke=\"#9aa3ad\"/>\n{3}{4}",
      svg_lines(grid, {"#e6e9ed"}, 1), area, drawing_, labels, below_);
}

}  // namespace bundlesim::reports
