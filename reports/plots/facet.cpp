#include "reports/plots/facet.hpp"

#include <fmt/format.h>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr int kAreaLeft = 54;
constexpr int kAreaTop = 24;
/// From the foot of the area to below the title of the horizontal axis.
constexpr int kAxisDepth = 38;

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
void horizontal_ticks(const Axis& axis, const Spot& area, Path& grid, Layer& labels) {
  const double foot = kAreaTop + area.y;
  double taken = 0;
  for (const Tick& tick : axis.ticks) {
    const double x = kAreaLeft + axis.share(tick.at) * area.x;
    const double band = area.x / static_cast<double>(axis.ticks.size());
    const std::string text = tick_text(tick, std::max(band - 4, 8 * kCharacterWidth));
    const double half = display_width(text) * kCharacterWidth / 2;
    const double centre = std::min(x, area.x + (Facet::kWidth - Facet::kAreaWidth) - half);
    if (centre - half < taken) continue;
    taken = centre + half + 3;
    grid.pieces.push_back({{{x, kAreaTop}, {x, foot + 3}}});
    labels.items.emplace_back(Label{{centre, foot + 15}, text, Label::Anchor::kMiddle, kGrey});
  }
}

void vertical_ticks(const Axis& axis, const Spot& area, Path& grid, Layer& labels) {
  double taken = INFINITY;
  for (const Tick& tick : axis.ticks) {
    const double y = kAreaTop + (1 - axis.share(tick.at)) * area.y;
    if (y > taken) continue;
    taken = y - kFontSize - 2;
    grid.pieces.push_back({{{kAreaLeft - 3, y}, {kAreaLeft + area.x, y}}});
    // A long number is set smaller, since to cut it would change it.
    const std::string text = tick_text(tick, 9 * kCharacterWidth);
    const int columns = display_width(text);
    labels.items.emplace_back(Label{{kAreaLeft - 5, y + 4},
                                    text,
                                    Label::Anchor::kEnd,
                                    kGrey,
                                    columns > 5 ? 5.6 * kFontSize / columns : kFontSize});
  }
}

}  // namespace

Facet::Facet(std::string title, Axis x, Axis y, Spot area)
    : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)), area_(area) {}

Spot Facet::pixel(const Spot& spot) const {
  // Far enough out that a line towards the spot keeps its direction.
  const auto near = [](double share) {
    return std::isnan(share) ? -20 : std::clamp(share, -20.0, 20.0);
  };
  return {near(x_.share(spot.x)) * area_.x, (1 - near(y_.share(spot.y))) * area_.y};
}

std::vector<Spot> Facet::pixels(const std::vector<Spot>& spots) const {
  std::vector<Spot> drawn;
  for (const Spot& spot : spots) {
    if (is_drawn(spot)) drawn.push_back(pixel(spot));
  }
  return drawn;
}

void Facet::line(const std::vector<Spot>& spots, const Look& look, double width) {
  const Piece piece{pixels(spots)};
  if (!piece.corners.empty()) inside_.items.emplace_back(stroked({piece}, look, width));
}

void Facet::segments(const std::vector<Segment>& segments, const Look& look, double width) {
  std::vector<Piece> pieces;
  for (const auto& [from, to] : segments) {
    if (is_drawn(from) && is_drawn(to)) pieces.push_back({{pixel(from), pixel(to)}});
  }
  if (!pieces.empty()) inside_.items.emplace_back(stroked(std::move(pieces), look, width));
}

void Facet::horizontal(double y, const Look& look) { line({{x_.low, y}, {x_.high, y}}, look, 1); }

void Facet::vertical(double x, const Look& look) { line({{x, y_.low}, {x, y_.high}}, look, 1); }

void Facet::diagonal() { line({{x_.low, x_.low}, {x_.high, x_.high}}, kGuide, 1); }

void Facet::marks(const std::vector<Spot>& spots, const Look& look, double radius,
                  std::string_view hint) {
  Path path = marks_at(pixels(spots), look, radius);
  path.hint = hint;
  if (!path.pieces.empty()) inside_.items.emplace_back(std::move(path));
}

void Facet::tile(const Segment& corners, std::string_view fill, std::string_view text,
                 std::string_view text_colour) {
  const Spot from = pixel(corners.from);
  const Spot to = pixel(corners.to);
  inside_.items.emplace_back(
      Path{{box(from, to)}, std::string(kWhite), 0.4, "", std::string(fill), std::string(text)});
  if (display_width(text) * kCharacterWidth < std::abs(to.x - from.x) &&
      kFontSize + 2 < std::abs(to.y - from.y)) {
    inside_.items.emplace_back(Label{{(from.x + to.x) / 2, (from.y + to.y) / 2 + 4},
                                     std::string(text),
                                     Label::Anchor::kMiddle,
                                     text_colour});
  }
}

bool Facet::label(double y, const std::string& text) {
  const std::string shown = fitted(text, area_.x - 4);
  inside_.items.emplace_back(Label{{4, pixel({x_.low, y}).y}, shown});
  return shown == printable(text);
}

void Facet::key(const KeyEntry& entry) {
  constexpr int kIndent = 14;
  add_swatch(below_, entry.look, {kIndent, lines_below_ * kLineHeight + 7.0});
  write_below(entry.text, kIndent + kSwatchWidth + 4);
}

void Facet::note(const std::string& text) { write_below(text, 18); }

void Facet::write_below(const std::string& text, double indent) {
  for (const std::string& one :
       wrapped(text, static_cast<int>((width() - indent) / kCharacterWidth))) {
    below_.items.emplace_back(Label{{indent, lines_below_++ * kLineHeight + 11.0}, one});
  }
}

Drawing Facet::drawing() const {
  const double middle = kAreaLeft + area_.x / 2;
  const double foot = kAreaTop + area_.y;
  constexpr auto kCentred = Label::Anchor::kMiddle;
  Path grid{{}, "#e6e9ed"};
  Piece edge = box({kAreaLeft, kAreaTop}, {kAreaLeft + area_.x, foot});
  edge.corners.push_back(edge.corners.front());
  Layer frame{{Path{{edge}, "#9aa3ad"},
               Label{{middle, 15}, fitted(title_, area_.x), kCentred, kInk, kFontSize, true},
               Label{{middle, foot + 31}, fitted(x_.title, area_.x), kCentred},
               Label{.at = {11, kAreaTop + area_.y / 2},
                     .text = fitted(y_.title, area_.y + 30),
                     .anchor = kCentred,
                     .turned = true}}};
  horizontal_ticks(x_, area_, grid, frame);
  vertical_ticks(y_, area_, grid, frame);
  return {width(),
          static_cast<int>(foot) + kAxisDepth + lines_below_ * kLineHeight + 4,
          {Layer{{grid}}, Layer{inside_.items, {kAreaLeft, kAreaTop}, area_}, frame,
           Layer{below_.items, {0, foot + kAxisDepth}}}};
}

}  // namespace bundlesim::reports
