#include "render/figure/figure.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc::render {
namespace {

constexpr double kTitleSize = 13;
constexpr double kKeySize = 10;

// Returns the height used.
double draw_title(Drawing& drawing, std::string_view title) {
  double y = 4;
  while (!title.empty()) {
    std::size_t cut = title.size();
    while (Label(std::string(title.substr(0, cut))).width(kTitleSize) > drawing.width - 16) {
      const std::size_t space = title.rfind(' ', std::min<std::size_t>(cut - 1, 400));
      if (space == std::string_view::npos || space == 0 || y > 60) break;
      cut = space;
    }
    y += 17;
    drawing.texts.push_back({{drawing.width / 2, y},
                             Label(std::string(title.substr(0, cut))).fitted(kTitleSize, drawing.width - 16),
                             kTitleSize,
                             0.5});
    title.remove_prefix(std::min(cut + 1, title.size()));
  }
  return y + 4;
}

// In centred rows. Returns the y below it.
double draw_legend(Drawing& drawing, const std::vector<Figure::Key>& keys, double y) {
  constexpr double kSample = 28;
  const auto label_of = [&](const Figure::Key& key) {
    return key.label.fitted(kKeySize, drawing.width - 70);
  };
  const auto width_of = [&](const Figure::Key& key) { return kSample + 18 + label_of(key).width(kKeySize); };
  for (auto key = keys.begin(); key != keys.end(); y += 15) {
    auto end = key;
    double used = 0;
    while (end != keys.end() && (end == key || used + width_of(*end) < drawing.width - 10))
      used += width_of(*end++);
    for (double x = (drawing.width - used + 13) / 2; key != end; x += width_of(*key++)) {
      drawing.paths.push_back(
          key->dot_radius > 0
              ? Drawing::Path{circle({x + kSample - 4, y + 8}, key->dot_radius), {}, key->pen.colour}
              : Drawing::Path{{{x, y + 8}, {x + kSample, y + 8}}, key->pen});
      drawing.texts.push_back({{x + kSample + 5, y + 11.5}, label_of(*key), kKeySize});
    }
  }
  return y;
}

}  // namespace

Drawing lay_out(const Figure& figure) {
  const std::size_t count = figure.panels.size();
  const std::size_t columns = figure.columns.value_or(static_cast<std::size_t>(
      count == 3 ? 3 : std::max(1.0, std::ceil(std::sqrt(0.9 * static_cast<double>(count))))));
  Point size =
      count <= 1 ? Point{480, 330} : Point{columns <= 2 ? 320.0 : 250.0, columns <= 2 ? 240.0 : 200.0};
  for (const Panel& panel : figure.panels)
    size.y = std::max(size.y, 70 + 13 * static_cast<double>(panel.y.names.size()));
  Drawing drawing;
  drawing.width = size.x * static_cast<double>(columns);
  const double top = draw_legend(drawing, figure.legend, draw_title(drawing, figure.title));
  for (std::size_t p = 0; p < count; ++p) {
    const std::size_t row = p / columns;
    const Point corner{size.x * static_cast<double>(p % columns), top + size.y * static_cast<double>(row)};
    draw_panel(drawing, figure.panels[p], corner, size);
    drawing.height = std::ceil(corner.y + size.y);
  }
  drawing.height = std::max(drawing.height, std::ceil(top));
  return drawing;
}

}  // namespace fmodc::render
