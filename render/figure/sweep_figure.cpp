#include <algorithm>
#include <cmath>
#include <map>

#include "render/figure/plots.hpp"
#include "render/figure/scale.hpp"

namespace fmodc::render {
namespace {

using Column = std::vector<double>;

const Pen kThresholdPen{{0}, 1.2};

Label report_label(const std::string& heading) {
  return heading == "reproduction_number" ? symbol_label("R0") : Label(heading);
}

// The distinct values in order, thinned to at most `most` with both ends kept.
Column levels_of(Column values, std::size_t most) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  if (values.size() <= most) return values;
  Column kept;
  for (std::size_t k = 0; k < most; ++k) kept.push_back(values[k * (values.size() - 1) / (most - 1)]);
  return kept;
}

Column edges_of(const Column& centres) {
  Column edges = {centres.front()};
  for (std::size_t k = 1; k < centres.size(); ++k) edges.push_back((centres[k - 1] + centres[k]) / 2);
  edges.push_back(centres.back());
  return edges;
}

Panel::HeatMap heat_map_of(const SweepColumns& columns, const Column& figure) {
  const Column xs = levels_of(columns.inputs[0], 150);
  const Column ys = levels_of(columns.inputs[1], 150);
  Panel::HeatMap map{edges_of(xs), edges_of(ys), Column(xs.size() * ys.size(), std::nan(""))};
  for (std::size_t run = 0; run < figure.size(); ++run) {
    const auto x = std::ranges::lower_bound(xs, columns.inputs[0][run]);
    const auto y = std::ranges::lower_bound(ys, columns.inputs[1][run]);
    if (*x != columns.inputs[0][run] || *y != columns.inputs[1][run]) continue;
    map.values[static_cast<std::size_t>((y - ys.begin()) * std::ssize(xs) + (x - xs.begin()))] = figure[run];
  }
  return map;
}

// The line R0 = 1 by marching triangles, as pieces separated by gaps.
std::vector<Point> threshold_contour(const ReproductionGrid& grid) {
  constexpr std::size_t kSide = ReproductionGrid::kSide;
  const std::vector<ReproductionGrid::Node>& places = grid.nodes;
  Column excess;
  for (const ReproductionGrid::Node& node : places) excess.push_back(node.value - 1);

  std::vector<Point> contour;
  for (std::size_t a = 0; a + kSide + 1 < places.size(); ++a) {
    for (const std::size_t b : {a + 1, a + kSide}) {
      const std::size_t c = a + kSide + 1;
      if (c % kSide == 0 || std::isnan(excess[a] + excess[b] + excess[c])) continue;
      for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
        if ((excess[from] > 0) == (excess[to] > 0)) continue;
        const double share = excess[from] / (excess[from] - excess[to]);
        contour.push_back(
            {std::lerp(places[from].x, places[to].x, share), std::lerp(places[from].y, places[to].y, share)});
      }
      if (contour.size() % 3 == 2) contour.push_back({std::nan(""), 0});
    }
  }
  return contour;
}

// Along the axis with the most values, with a curve for each combination of the others.
std::vector<Label> add_lines(Panel& panel, const Design& design, std::size_t along,
                             const SweepColumns& columns, const Column& figure) {
  std::map<Column, std::vector<Point>> lines;
  for (std::size_t run = 0; run < figure.size(); ++run) {
    Column others;
    for (std::size_t k = 0; k < columns.inputs.size(); ++k)
      others.push_back(k == along ? 0 : columns.inputs[k][run]);
    lines[others].push_back({columns.inputs[along][run], figure[run]});
  }
  std::vector<Label> labels;
  for (auto& [others, points] : lines) {
    std::ranges::sort(points, {}, &Point::x);
    const Pen pen = curve_pen(labels.size(), lines.size());
    if (points.size() <= 15) panel.curves.push_back({points, pen, 2.2});
    panel.curves.push_back({std::move(points), pen});
    labels.push_back(values_label(design, others, along));
  }
  return labels;
}

}  // namespace

bool is_heat_map(const Design& design, const SweepColumns& columns) {
  // With fewer values on either axis, a family of lines is easier to read.
  constexpr std::size_t kFewestLevels = 5;
  return !design.sample && design.axes.size() == 2 &&
         std::ranges::all_of(columns.inputs, [](const Column& input) {
           return levels_of(input, kFewestLevels).size() == kFewestLevels;
         });
}

Figure sweep_figure(const Model& model, const Design& design, std::span<const Report> reports,
                    const SweepColumns& columns, const ReproductionGrid& reproduction,
                    const FigureChoice& choice) {
  Figure figure = titled_figure(model);
  const auto longest = static_cast<std::size_t>(
      std::ranges::max_element(design.axes, {}, &Design::Axis::count) - design.axes.begin());
  const bool as_heat = is_heat_map(design, columns);
  const std::vector<Point> contour = threshold_contour(reproduction);
  const auto new_panel = [&](std::size_t report, std::size_t along) -> Panel& {
    Panel& panel = figure.panels.emplace_back();
    panel.title = report_label(columns.headings[report]);
    panel.x = {described(model, design.axes[along].name), choice.log_x, as_heat};
    panel.y = {as_heat ? described(model, design.axes[1].name) : "", choice.log_y, as_heat};
    return panel;
  };
  for (std::size_t r = 0; r < columns.figures.size(); ++r) {
    const Column& values = columns.figures[r];
    for (std::size_t k = 0; design.sample && k < design.axes.size(); ++k) {
      Panel::Curve& cloud = new_panel(r, k).curves.emplace_back(Panel::Curve{{}, curve_pen(0, 1), 1.3});
      for (std::size_t run = 0; run < values.size(); ++run)
        cloud.points.push_back({columns.inputs[k][run], values[run]});
    }
    if (design.sample) continue;
    Panel& panel = new_panel(r, as_heat ? 0 : longest);
    if (as_heat) {
      panel.heat = heat_map_of(columns, values);
      panel.curves = {{contour, {{0xFFFFFF}, 3.2}}, {contour, kThresholdPen}};
      continue;
    }
    const std::vector<Label> labels = add_lines(panel, design, longest, columns, values);
    if (r == 0) add_legend(figure, labels);
    const auto [low, high] = std::ranges::minmax(columns.inputs[longest]);
    if (reports[r].kind == Report::Kind::ReproductionNumber)
      panel.curves.push_back({{{low, 1}, {high, 1}}, {{0x777777}, 0.7}});
  }
  if (!contour.empty()) figure.legend.push_back({symbol_label("R0") + " = 1", kThresholdPen});
  return figure;
}

Figure correlation_figure(const Model& model, std::span<const std::string> reports,
                          std::span<const Correlation> correlations) {
  Figure figure = titled_figure(model);
  for (std::size_t r = 0; r < reports.size(); ++r) {
    std::vector<std::pair<std::string, double>> bars;
    for (const Correlation& one : correlations) {
      if (one.report == r) bars.emplace_back(one.parameter, one.found.coefficient);
    }
    Panel& panel = figure.panels.emplace_back(bar_panel(bars));
    panel.title = report_label(reports[r]);
    panel.x.label = "partial rank correlation";
  }
  return figure;
}

}  // namespace fmodc::render
