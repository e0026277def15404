// Elements carry their style as attributes, which every viewer reads.
#include <fmt/format.h>

#include "reports/drawing/drawing.hpp"
#include "reports/escape.hpp"

namespace bundlesim::reports {
namespace {

std::string svg_attribute(std::string_view name, std::string_view value) {
  return value.empty() ? "" : fmt::format(" {}=\"{}\"", name, value);
}

std::string svg_element(const Path& path) {
  std::string steps;
  for (const auto& [corners, radius] : path.pieces) {
    char command = 'M';
    for (const auto& [x, y] : corners) {
      steps += fmt::format("{}{:.1f} {:.1f}", command, x - radius, y);
      command = 'L';
    }
    if (radius > 0) steps += fmt::format("a{0} {0} 0 1 0 0-.01", radius);
    if (!path.fill.empty()) steps += 'z';
  }
  return fmt::format(
      "<path d=\"{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{:.3g}\"{}{}\n", steps,
      path.fill.empty() ? "none" : path.fill, path.stroke, path.width,
      svg_attribute("stroke-dasharray", path.dashes),
      path.hint.empty() ? "/>" : fmt::format("><title>{}</title></path>", escape_xml(path.hint)));
}

std::string svg_element(const Label& label) {
  constexpr std::string_view kAnchors[] = {"", "middle", "end"};
  const Spot at = label.turned ? Spot{-label.at.y, label.at.x} : label.at;
  return fmt::format(
      "<text x=\"{:.1f}\" y=\"{:.1f}\"{}{}{}{}{}>{}</text>\n", at.x, at.y,
      svg_attribute("text-anchor", kAnchors[static_cast<int>(label.anchor)]),
      svg_attribute("fill", label.colour == kInk ? "" : label.colour),
      svg_attribute("font-size", label.size == kFontSize ? "" : fmt::format("{:.3g}", label.size)),
      svg_attribute("font-weight", label.bold ? "bold" : ""),
      svg_attribute("transform", label.turned ? "rotate(-90)" : ""), escape_xml(label.text));
}

std::string svg_layer(const Layer& layer) {
  std::string items;
  for (const auto& item : layer.items) {
    items += std::visit([](const auto& one) { return svg_element(one); }, item);
  }
  const auto [x, y] = layer.origin;
  if (layer.clip) {
    // A nested image cuts off what lies outside it.
    return fmt::format("<svg x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\">\n{}</svg>\n", x, y,
                       layer.clip->x, layer.clip->y, items);
  }
  if (x == 0 && y == 0) return items;
  return fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", x, y, items);
}

}  // namespace

std::string svg_of(const Drawing& drawing, std::string_view name) {
  std::string content;
  for (const Layer& layer : drawing.layers) content += svg_layer(layer);
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\" {2} "
      "font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{3}\" fill=\"{4}\">\n{5}</svg>\n",
      drawing.width, drawing.height,
      name.empty() ? "aria-hidden=\"true\""
                   : "role=\"img\"" + svg_attribute("aria-label", escape_xml(name)),
      kFontSize, kInk, content);
}

}  // namespace bundlesim::reports
