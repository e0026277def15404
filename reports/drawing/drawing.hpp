#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

/// A picture as a list of paths and labels, in pixels from its top left corner, which is then
/// written as SVG or as PDF.
namespace bundlesim::reports {

// From the palette of Okabe and Ito, whose colours colour-blind readers can tell apart.
inline constexpr std::string_view kBlue = "#0072b2";
inline constexpr std::string_view kSky = "#56b4e9";
inline constexpr std::string_view kVermilion = "#d55e00";
inline constexpr std::string_view kInk = "#1c2127";
inline constexpr std::string_view kGrey = "#59636e";
inline constexpr std::string_view kWhite = "#ffffff";

inline constexpr double kFontSize = 11;
/// A generous mean width of a character.
inline constexpr double kCharacterWidth = 0.58 * kFontSize;
inline constexpr int kLineHeight = 15;

struct Spot {
  double x;
  double y;
};

/// A line through its corners or, if it has a radius, a circle around the only one.
struct Piece {
  std::vector<Spot> corners;
  double radius = 0;
};

/// Colours are written #rrggbb.
struct Path {
  std::vector<Piece> pieces;
  std::string stroke;
  double width = 1;
  /// The lengths of dashes and gaps, between spaces; or "" for a solid line.
  std::string_view dashes{};
  /// If it is not "", the pieces are closed and filled.
  std::string fill{};
  /// Appears where the pointer rests on it.
  std::string hint{};
};

struct Label {
  enum class Anchor { kStart, kMiddle, kEnd };
  /// On the baseline.
  Spot at;
  std::string text;
  Anchor anchor = Anchor::kStart;
  std::string_view colour = kInk;
  double size = kFontSize;
  bool bold = false;
  /// Read from the bottom up.
  bool turned = false;
};

/// Later items cover earlier ones.
struct Layer {
  std::vector<std::variant<Path, Label>> items{};
  Spot origin{0, 0};
  /// The far corner of the area from the origin outside which nothing shows.
  std::optional<Spot> clip{};
};

struct Drawing {
  int width = 0;
  int height = 0;
  std::vector<Layer> layers{};
};

/// `name` is for screen readers, which skip an image that has none.
std::string svg_of(const Drawing& drawing, std::string_view name);

/// What this build or this machine lacks to write PDF, or "".
std::string why_no_pdf();
/// One page with its fonts embedded. Throws InputError with `why_no_pdf`.
std::string pdf_of(const Drawing& drawing, std::string_view name, double points_per_pixel);

}  // namespace bundlesim::reports
