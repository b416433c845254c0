#include <algorithm>
#include <cmath>
#include <map>

#include "render/figure/plots.hpp"

namespace fmodc::render {
namespace {

constexpr double kHalfHeight = 15;
const Pen kArrowPen{{0x333333}, 1};

void draw_arrow(Drawing& drawing, const std::vector<Point>& line) {
  const Point tip = line.back();
  const double angle = std::atan2(tip.y - line[line.size() - 2].y, tip.x - line[line.size() - 2].x);
  const auto barb = [&](double turn) {
    return Point{tip.x - 8 * std::cos(angle + turn), tip.y - 8 * std::sin(angle + turn)};
  };
  drawing.paths.push_back({line, kArrowPen});
  drawing.paths.push_back({{tip, barb(0.35), barb(-0.35)}, {}, kArrowPen.colour});
}

// Each compartment's place in the row: as declared, but with those of one group together.
std::vector<int> places_of(const Model& model) {
  std::vector<std::string> groups;
  std::vector<std::pair<std::ptrdiff_t, std::size_t>> order;
  for (const Compartment& compartment : model.compartments) {
    groups.push_back(compartment.name.substr(std::min(compartment.name.find('['), compartment.name.size())));
    order.emplace_back(std::ranges::find(groups, groups.back()) - groups.begin(), order.size());
  }
  std::ranges::sort(order);
  std::vector<int> places(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) places[order[k].second] = static_cast<int>(k);
  return places;
}

// By the places of source and target, the numbers of the flows; -1 is the outside.
std::map<std::pair<int, int>, std::string> arrows_of(const Model& model) {
  std::map<std::pair<int, int>, std::string> arrows;
  const std::vector<int> places = places_of(model);
  const auto place = [&](std::optional<std::size_t> compartment) {
    return compartment ? places[*compartment] : -1;
  };
  for (std::size_t f = 0; f < model.flows.size(); ++f) {
    std::string& numbers = arrows[{place(model.flows[f].from), place(model.flows[f].to)}];
    numbers += (numbers.empty() ? "" : ", ") + std::to_string(f + 1);
  }
  for (const Partial& entry : model.jacobian) {
    if (model.flows.empty() && entry.row != entry.column) arrows[{place(entry.column), place(entry.row)}];
  }
  return arrows;
}

}  // namespace

// The boxes stand in a row. Arrows that skip ahead arch over it, and those that go back arch under it.
Drawing flow_diagram(const Model& model) {
  const auto arrows = arrows_of(model);
  double half_width = 22;
  for (const Compartment& compartment : model.compartments)
    half_width = std::clamp(symbol_label(compartment.name).width(13) / 2 + 8, half_width, 60.0);
  const double pitch = 2 * half_width + 64;
  const auto arch_of = [](int from, int to) { return 22 + 17.0 * std::abs(to - from); };
  double above = 34;
  double below = 34;
  for (const auto& [ends, numbers] : arrows) {
    double& side = ends.second > ends.first ? above : below;
    if (ends.first >= 0 && ends.second >= 0 && ends.second != ends.first + 1)
      side = std::max(side, arch_of(ends.first, ends.second));
  }
  const double y = above + kHalfHeight + 16;
  Drawing drawing{
      pitch * static_cast<double>(model.compartments.size()) + 20, y + kHalfHeight + below + 16, {}, {}};
  const auto x_of = [&](int i) { return 10 + pitch * (i + 0.5); };
  std::vector<Drawing::Path> gaps;  // In the arches, for their numbers.
  for (const auto& [ends, numbers] : arrows) {
    const auto [from, to] = ends;
    std::vector<Point> line;
    Point note;
    if (from < 0 || to < 0) {
      const double sign = from < 0 ? -1 : 1;
      const Point edge{x_of(std::max(from, to)) + sign * half_width, y + sign * 8};
      line = {edge, {edge.x + sign * 22, edge.y + sign * 13}};
      note = {edge.x + sign * 30, edge.y + sign * 19 + 3};
      if (from < 0) std::ranges::reverse(line);
    } else if (to == from + 1) {
      line = {{x_of(from) + half_width, y}, {x_of(to) - half_width, y}};
      note = {x_of(from) + pitch / 2 - 8, y - 4};
    } else {
      // Longer arches start and end nearer the middle of a box, so that arrowheads do not pile up.
      const double sign = to > from ? -1 : 1;
      const double inset = -sign * std::max(2.0, 21 - 5.0 * std::abs(to - from));
      for (int k = 0; k <= 30; ++k) {
        const double angle = std::acos(-1) * k / 30;
        line.push_back({std::lerp(x_of(from) + inset, x_of(to) - inset, (1 - std::cos(angle)) / 2),
                        y + sign * (kHalfHeight + arch_of(from, to) * std::sin(angle))});
      }
      note = {line[15].x, line[15].y + 3};
      if (!numbers.empty())
        gaps.push_back({rectangle({note.x - Label(numbers).width(9) / 2 - 2, note.y - 9},
                                  {note.x + Label(numbers).width(9) / 2 + 2, note.y + 3}),
                        {},
                        Colour{0xFFFFFF}});
    }
    draw_arrow(drawing, line);
    if (!numbers.empty()) drawing.texts.push_back({note, numbers, 9, 0.5});
  }
  drawing.paths.insert(drawing.paths.end(), gaps.begin(), gaps.end());
  const std::vector<int> places = places_of(model);
  std::size_t i = 0;
  for (const Compartment& compartment : model.compartments) {
    const double x = x_of(places[i++]);
    drawing.paths.push_back({rectangle({x - half_width, y - kHalfHeight}, {x + half_width, y + kHalfHeight}),
                             kArrowPen, Colour{compartment.infected ? 0xF6D5B8U : 0xFFFFFFU}});
    drawing.texts.push_back(
        {{x, y + 4.5}, symbol_label(compartment.name).fitted(13, 2 * half_width - 4), 13, 0.5});
  }
  return drawing;
}

}  // namespace fmodc::render
