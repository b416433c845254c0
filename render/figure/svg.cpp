#include <fmt/format.h>

#include <array>

#include "base/unicode.hpp"
#include "render/figure/drawing.hpp"

namespace fmodc::render {
namespace {

std::string style_of(const Drawing::Path& path) {
  std::string text = path.fill ? fmt::format(R"( fill="#{:06x}")", path.fill->rgb) : "";
  if (!path.pen) return text;
  text += fmt::format(R"( stroke="#{:06x}" stroke-width="{}")", path.pen->colour.rgb, path.pen->width);
  if (!path.pen->dashes.empty())
    text += fmt::format(R"( stroke-dasharray="{}")", fmt::join(path.pen->dashes, " "));
  return text;
}

// Neighbours of one style share an element, which keeps a figure of many small pieces small.
std::string path_elements(const std::vector<Drawing::Path>& paths) {
  std::string text;
  for (auto path = paths.begin(); path != paths.end();) {
    const std::string style = style_of(*path);
    text += "<path d=\"";
    for (; path != paths.end() && style_of(*path) == style; ++path) {
      for (const Point& point : path->points)
        text += fmt::format("{}{:.1f} {:.1f}", &point == path->points.data() ? "M" : " ", point.x, point.y);
      if (path->fill) text += 'Z';
    }
    text += '"' + style + "/>\n";
  }
  return text;
}

std::string text_element(const Drawing::Text& text) {
  constexpr std::array<std::string_view, 3> kAnchors = {"start", "middle", "end"};
  std::string element =
      fmt::format(R"(<text x="{:.1f}" y="{:.1f}" font-size="{}" text-anchor="{}")", text.at.x, text.at.y,
                  text.size, kAnchors.at(static_cast<std::size_t>(2 * text.anchor)));
  element +=
      text.upwards ? fmt::format(" transform=\"rotate(-90 {:.1f} {:.1f})\">", text.at.x, text.at.y) : ">";
  double drop = 0;
  for (const Label::Run& run : text.label.runs) {
    const double shift = (drop_of(run.level) - drop) * text.size;
    drop = drop_of(run.level);
    element += shift == 0 ? escape_xml(run.text)
                          : fmt::format(R"(<tspan dy="{:.1f}" font-size="{}">{}</tspan>)", shift,
                                        text.size * size_of(run.level), escape_xml(run.text));
  }
  return element + "</text>\n";
}

}  // namespace

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

std::string to_svg(const Drawing& drawing) {
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 0 {0:.0f} "
      "{1:.0f}\" "
      "font-family=\"Helvetica, Arial, sans-serif\" xml:space=\"preserve\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n<g fill=\"none\" "
      "stroke-linejoin=\"round\">\n",
      drawing.width, drawing.height);
  svg += path_elements(drawing.paths);
  svg += "</g>\n";
  for (const Drawing::Text& text : drawing.texts) svg += text_element(text);
  return svg + "</svg>\n";
}

}  // namespace fmodc::render
