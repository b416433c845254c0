#include <algorithm>
#include <cmath>
#include <set>

#include "render/figure/figure.hpp"
#include "render/figure/scale.hpp"

namespace fmodc::render {
namespace {

constexpr double kTickSize = 9;
constexpr double kLabelSize = 10.5;
const Pen kFramePen{{0x333333}, 0.7};

using Line = std::vector<Point>;

// A line that runs left to right keeps its first, lowest, highest and last point in each half point of width.
Line thin_by_columns(const Line& line) {
  Line kept;
  for (auto first = line.begin(); first != line.end();) {
    const auto end = std::find_if(first, line.end(), [&](Point p) { return p.x > first->x + 0.5; });
    const auto [low, high] = std::minmax_element(first, end, [](Point a, Point b) { return a.y < b.y; });
    for (const auto point : std::set{first, low, high, end - 1}) {
      if (point == first || std::abs(point->y - kept.back().y) > 0.4 || point + 1 == line.end())
        kept.push_back(*point);
    }
    first = end;
  }
  return kept;
}

// Any other line is cut where it only goes over ground that it has already covered.
std::vector<Line> thin_by_cells(const Line& line) {
  const double cell = line.size() > 20'000 ? 1.5 : 0.3;
  std::set<std::pair<int, int>> covered;
  std::vector<Line> pieces = {{line.front()}};
  Point last = line.front();
  bool joined = true;
  for (const Point& point : line) {
    if (std::hypot(point.x - last.x, point.y - last.y) < 2 * cell && &point != &line.back()) continue;
    const bool fresh =
        covered.emplace(static_cast<int>(point.x / cell), static_cast<int>(point.y / cell)).second ||
        line.size() <= 20'000;
    if (fresh && !joined) pieces.push_back({last});
    if (fresh) pieces.back().push_back(point);
    joined = fresh;
    last = point;
  }
  return pieces;
}

class PanelPainter {
 public:
  PanelPainter(Drawing& drawing, const Panel& panel)
      : drawing_(drawing), panel_(panel), x_(panel.x.logarithmic), y_(panel.y.logarithmic), heat_(false) {
    const auto include = [&](Point p) {
      x_.include(p.x);
      if (x_.can_show(p.x)) y_.include(p.y);
    };
    for (const Panel::Curve& curve : panel.curves) std::ranges::for_each(curve.points, include);
    for (const Panel::Area& area : panel.areas) std::ranges::for_each(area.outline, include);
    if (panel.heat) {
      for (const double edge : panel.heat->x_edges) x_.include(edge);
      for (const double edge : panel.heat->y_edges) y_.include(edge);
      for (const double value : panel.heat->values) heat_.include(value);
    }
    x_.settle(panel.x.tight ? 0 : 0.04);
    y_.settle(panel.y.tight ? 0 : 0.04);
    heat_.settle(0);
    y_ticks_ = panel.y.names.empty() ? y_.ticks() : std::vector<Scale::Tick>();
    for (const Label& name : panel.y.names)
      y_ticks_.push_back({static_cast<double>(y_ticks_.size()), name.fitted(kTickSize, 100)});
  }

  void paint(Point corner, Point size) {
    const double bar = panel_.heat ? 24 + widest(heat_.ticks()) : 0;
    left_ = corner.x + std::max(widest(y_ticks_), 34.0) + (panel_.y.label.runs.empty() ? 12 : 27);
    right_ = corner.x + size.x - std::max(bar + 4, 6 + widest(x_.ticks()) / 2);
    top_ = corner.y + 24;
    bottom_ = corner.y + size.y - 38;
    if (panel_.heat) heat_map(*panel_.heat);
    for (const Panel::Area& area : panel_.areas) {
      Line outline;
      std::ranges::transform(area.outline, std::back_inserter(outline), [&](Point p) { return place(p); });
      drawing_.paths.push_back({outline, {}, area.colour});
    }
    const std::size_t before = drawing_.paths.size();
    for (const Panel::Curve& one : panel_.curves) one.dot_radius > 0 ? dots(one) : curve(one);
    const Point centre{(left_ + right_) / 2, (top_ + bottom_) / 2};
    if (drawing_.paths.size() == before && panel_.areas.empty() && !panel_.heat) {
      drawing_.texts.push_back(
          {centre, panel_.y.logarithmic ? "no positive values" : "no values", kTickSize, 0.5});
    }
    frame();
    const double room = 2 * std::min(centre.x - corner.x, corner.x + size.x - centre.x) - 8;
    drawing_.texts.push_back({{centre.x, top_ - 7}, panel_.title.fitted(11, room), 11, 0.5});
    drawing_.texts.push_back(
        {{centre.x, bottom_ + 29}, panel_.x.label.fitted(kLabelSize, room), kLabelSize, 0.5});
    drawing_.texts.push_back(
        {{corner.x + 14, centre.y}, panel_.y.label.fitted(kLabelSize, size.y - 30), kLabelSize, 0.5, true});
    std::erase_if(drawing_.texts, [](const Drawing::Text& text) { return text.label.runs.empty(); });
  }

 private:
  static double widest(const std::vector<Scale::Tick>& ticks) {
    double width = 0;
    for (const Scale::Tick& tick : ticks) width = std::max(width, tick.label.width(kTickSize));
    return width;
  }

  bool can_show(Point p) const { return x_.can_show(p.x) && y_.can_show(p.y); }
  Point place(Point p) const {
    return {std::lerp(left_, right_, x_.share(p.x)), std::lerp(bottom_, top_, y_.share(p.y))};
  }

  void frame() {
    drawing_.paths.push_back({rectangle({left_, top_}, {right_, bottom_}), kFramePen});
    double free_from = 0;
    for (const Scale::Tick& tick : x_.ticks()) {
      const double x = std::lerp(left_, right_, x_.share(tick.value));
      drawing_.paths.push_back({{{x, bottom_}, {x, bottom_ + 3.5}}, kFramePen});
      const double half = widest(x_.ticks()) / 2 + 2;
      if (x - half < free_from) continue;
      drawing_.texts.push_back({{x, bottom_ + 14.5}, tick.label, kTickSize, 0.5});
      free_from = x + half;
    }
    for (const Scale::Tick& tick : y_ticks_) {
      const double y = std::lerp(bottom_, top_, y_.share(tick.value));
      drawing_.paths.push_back({{{left_ - 3.5, y}, {left_, y}}, kFramePen});
      drawing_.texts.push_back({{left_ - 6, y + 3}, tick.label, kTickSize, 1});
    }
  }

  void curve(const Panel::Curve& one) {
    for (auto first = one.points.begin(); first != one.points.end();) {
      Line line;
      for (; first != one.points.end() && can_show(*first); ++first) line.push_back(place(*first));
      if (first != one.points.end()) ++first;
      if (line.size() == 1) drawing_.paths.push_back({circle(line[0], 1.5), {}, one.pen.colour});
      if (line.size() < 2) continue;
      const bool rightwards = std::ranges::is_sorted(line, {}, &Point::x);
      for (Line& piece : rightwards ? std::vector<Line>{thin_by_columns(line)} : thin_by_cells(line))
        drawing_.paths.push_back({std::move(piece), one.pen});
    }
  }

  void dots(const Panel::Curve& one) {
    const double cell = one.points.size() > 1000 ? 4 : 0.5;
    std::set<std::pair<int, int>> covered;
    for (const Point point : one.points) {
      if (!can_show(point)) continue;
      const Point at = place(point);
      if (!covered.emplace(static_cast<int>(at.x / cell), static_cast<int>(at.y / cell)).second) continue;
      drawing_.paths.push_back({circle(at, one.dot_radius), {}, one.pen.colour});
      const bool before = at.x + 8 + one.note.width(kTickSize) > right_;
      Point beside{at.x + (before ? -6 : 6), at.y + (at.y < top_ + 16 ? 12 : -6)};
      const auto in_the_way = [&](Point other) {
        return std::abs(other.x - beside.x) < one.note.width(kTickSize) + 8 &&
               std::abs(other.y - beside.y) < 10;
      };
      while (!one.note.runs.empty() && std::ranges::any_of(notes_, in_the_way))
        beside.y += at.y < (top_ + bottom_) / 2 ? 11 : -11;
      if (!one.note.runs.empty())
        drawing_.texts.push_back({notes_.emplace_back(beside), one.note, kTickSize, before ? 1.0 : 0.0});
    }
  }

  // Cells overlap a little, so that no viewer shows seams between them.
  void cell(Point corner, Point opposite, double level) {
    drawing_.paths.push_back(
        {rectangle(corner, {std::min(opposite.x + 1.2, corner.x < right_ ? right_ : opposite.x),
                            std::max(opposite.y - 1.2, top_)}),
         {},
         ramp_colour(level)});
  }

  void heat_map(const Panel::HeatMap& map) {
    constexpr double kLevels = 48;
    const std::size_t columns = map.x_edges.size() - 1;
    const auto level = [&](std::size_t row, std::size_t column) {
      return std::round(heat_.share(map.values[row * columns + column]) * kLevels) / kLevels;
    };
    for (std::size_t row = 0; row + 1 < map.y_edges.size(); ++row) {
      for (std::size_t first = 0, end = 0; first < columns; first = end) {
        for (end = first + 1; end < columns && level(row, end) == level(row, first);) ++end;
        const Point corner{map.x_edges[first], map.y_edges[row]};
        if (std::isfinite(level(row, first)) && can_show(corner))
          cell(place(corner), place({map.x_edges[end], map.y_edges[row + 1]}), level(row, first));
      }
    }
    for (int k = 0; k < kLevels; ++k) {
      cell({right_ + 8, std::lerp(bottom_, top_, k / kLevels)},
           {right_ + 18, std::lerp(bottom_, top_, (k + 1) / kLevels)}, (k + 0.5) / kLevels);
    }
    for (const Scale::Tick& tick : heat_.ticks()) {
      drawing_.texts.push_back(
          {{right_ + 22, std::lerp(bottom_, top_, heat_.share(tick.value)) + 3}, tick.label, kTickSize});
    }
  }

  Drawing& drawing_;
  const Panel& panel_;
  Scale x_, y_, heat_;
  std::vector<Scale::Tick> y_ticks_;
  Line notes_;
  double left_ = 0, right_ = 0, top_ = 0, bottom_ = 0;
};

}  // namespace

void draw_panel(Drawing& drawing, const Panel& panel, Point corner, Point size) {
  PanelPainter(drawing, panel).paint(corner, size);
}

}  // namespace fmodc::render
