#include "reports/plots/svg.hpp"

#include <fmt/format.h>

#include "reports/escape.hpp"

namespace bundlesim::reports {

Look look_of(std::size_t index) {
  constexpr std::string_view kColours[kLooks] = {kBlue,     kVermilion, "#009e73", "#cc79a7",
                                                 "#e69f00", kSky,       kInk};
  return {kColours[index % kLooks], static_cast<Shape>(index % static_cast<int>(Shape::kLine))};
}

std::string mark_path(Shape shape, double x, double y, double radius) {
  const auto from = [&](double dx, double dy) {
    return fmt::format("M{:.1f} {:.1f}", x + dx * radius, y + dy * radius);
  };
  const double side = 1.2 * radius;
  switch (shape) {
    case Shape::kSquare:
      return from(-0.9, -0.9) + fmt::format("h{0:.1f}v{0:.1f}h-{0:.1f}z", 1.8 * radius);
    case Shape::kTriangle:
      return from(0, -1.3) + fmt::format("l{0:.1f} {1:.1f}h-{1:.1f}z", side, 2 * side);
    case Shape::kWedge:
      return from(0, 1.3) + fmt::format("l{0:.1f} -{1:.1f}h-{1:.1f}z", side, 2 * side);
    case Shape::kDiamond:
      return from(0, -1.2) + fmt::format("l{0:.1f} {0:.1f}-{0:.1f} {0:.1f}-{0:.1f}-{0:.1f}z", side);
    default:
      return from(-1, 0) + fmt::format("a{0} {0} 0 1 0 0-.01z", radius);
  }
}

std::string svg_marks(const std::string& path, const Look& look, std::string_view hint) {
  return fmt::format(
      "<path d=\"{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{}\"{}\n", path,
      look.hollow ? "#fff" : look.colour, look.hollow ? look.colour : "#fff",
      look.hollow ? 1.2 : 0.4,
      hint.empty() ? "/>" : fmt::format("><title>{}</title></path>", escape_xml(hint)));
}

std::string svg_lines(const std::string& path, const Look& look, double width) {
  return fmt::format(
      "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2f}\"{}/>\n", path, look.colour,
      width, look.dashes.empty() ? "" : fmt::format(" stroke-dasharray=\"{}\"", look.dashes));
}

std::string svg_text(double x, double y, std::string_view text, std::string_view attributes) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\"{}{}>{}</text>\n", x, y,
                     attributes.empty() ? "" : " ", attributes, escape_xml(text));
}

std::string svg_swatch(const Look& look, double x, double y) {
  return look.shape == Shape::kLine
             ? svg_lines(fmt::format("M{:.1f} {:.1f}h{}", x, y, kSwatchWidth), look, 1.6)
             : svg_marks(mark_path(look.shape, x + kSwatchWidth / 2.0, y, 4), look);
}

std::string svg_image(int width, int height, std::string_view name, const std::string& content) {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\" role=\"img\" aria-label=\"{2}\" "
      "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{3}\" fill=\"{4}\">\n{5}</svg>\n",
      width, height, escape_xml(name), kFontSize, kInk, content);
}

}  // namespace bundlesim::reports
