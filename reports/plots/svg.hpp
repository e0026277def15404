#pragma once

#include <string>
#include <string_view>

/// Pieces of SVG, in pixels. They carry their style as attributes, which every viewer reads.
namespace bundlesim::reports {

// From the palette of Okabe and Ito, whose colours colour-blind readers can tell apart.
inline constexpr std::string_view kBlue = "#0072b2";
inline constexpr std::string_view kSky = "#56b4e9";
inline constexpr std::string_view kVermilion = "#d55e00";
inline constexpr std::string_view kInk = "#1c2127";
inline constexpr std::string_view kGrey = "#59636e";

inline constexpr double kFontSize = 11;
/// A generous mean width of a character.
inline constexpr double kCharacterWidth = 0.58 * kFontSize;
inline constexpr int kLineHeight = 15;

enum class Shape { kCircle, kSquare, kTriangle, kDiamond, kWedge, kLine };

/// How a set of marks or a line is drawn.
struct Look {
  std::string_view colour = kInk;
  Shape shape = Shape::kCircle;
  /// An SVG dash array, or "" for a solid line.
  std::string_view dashes{};
  bool hollow = false;
};

/// Up to this many looks differ in colour, and neighbours also in shape for print in grey.
inline constexpr std::size_t kLooks = 7;
Look look_of(std::size_t index);

inline constexpr Look kGuide{kGrey, Shape::kLine, "5 3"};

/// An entry of a legend.
struct KeyEntry {
  Look look;
  std::string text;
};

/// The path data of a mark centred on a place.
std::string mark_path(Shape shape, double x, double y, double radius);
/// Marks or lines from their path data. A hint appears where the pointer rests on them.
std::string svg_marks(const std::string& path, const Look& look, std::string_view hint = "");
std::string svg_lines(const std::string& path, const Look& look, double width);

/// `attributes` are written as they are, and the text is escaped.
std::string svg_text(double x, double y, std::string_view text, std::string_view attributes = "");

/// The symbol of a legend's entry, kSwatchWidth wide, from x and centred on y.
std::string svg_swatch(const Look& look, double x, double y);
inline constexpr int kSwatchWidth = 20;

/// A whole image, with a name for screen readers.
std::string svg_image(int width, int height, std::string_view name, const std::string& content);

}  // namespace bundlesim::reports
