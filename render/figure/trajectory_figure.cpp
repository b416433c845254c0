#include "render/figure/trajectory_figure.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "base/limits.hpp"
#include "render/figure/scale.hpp"

namespace fmodc::render {

TrajectoryFigure::TrajectoryFigure(const Model& model, const Design& design, const FigureChoice& choice)
    : design_(design), figure_(titled_figure(model)) {
  std::vector<std::string> names;
  for (const NodeId column : model.columns()) names.push_back(model.graph.name(column));
  shown_.resize(names.size());
  std::iota(shown_.begin(), shown_.end(), std::size_t{0});
  const std::string only = mention(Option::DrawnColumns);
  const std::string phase = mention(Option::PhasePlane);
  if (!choice.only.empty() && !choice.phase.empty())
    throw UsageError(fmt::format("{} and {} both choose what to draw", only, phase), "give one of them");
  if (!choice.only.empty()) shown_ = chosen_columns(Option::DrawnColumns, choice.only, names);
  if (!choice.phase.empty()) {
    shown_ = chosen_columns(Option::PhasePlane, choice.phase, names);
    if (shown_.size() != 2)
      throw UsageError(phase + " needs two names", "write it as " + mention(Option::PhasePlane, "S,I"));
    across_ = shown_[0];
    shown_.erase(shown_.begin());
  }
  if (shown_.size() * design.size() > limits::kCurves) {
    throw UsageError(fmt::format("the figure would pass the limit of {} curves", limits::kCurves),
                     fmt::format("choose columns with {}, or vary fewer values", only));
  }

  for (const std::size_t column : shown_) {
    Panel& panel = figure_.panels.emplace_back();
    panel.x = {across_ ? described(model, names[*across_]) : time_label(model), choice.log_x, !across_};
    panel.y.logarithmic = choice.log_y;
    (across_ ? panel.y.label : panel.title) = described(model, names[column]);
  }
}

void TrajectoryFigure::add(std::uint64_t index, const Simulation& run) {
  labels_.push_back(values_label(design_, design_.values(index)));
  for (std::size_t p = 0; p < shown_.size(); ++p) {
    Panel::Curve curve{{}, curve_pen(index, design_.size())};
    for (std::size_t row = 0; row < run.samples.rows(); ++row) {
      const std::span<const double> cells = run.samples.row(row);
      curve.points.push_back({across_ ? cells[*across_] : run.times[row], cells[shown_[p]]});
    }
    if (across_)
      figure_.panels[p].curves.push_back({{curve.points.front()}, curve.pen, 3, index == 0 ? "start" : ""});
    figure_.panels[p].curves.push_back(std::move(curve));
  }
}

Figure TrajectoryFigure::finish() {
  add_legend(figure_, labels_);
  return std::move(figure_);
}

}  // namespace fmodc::render
