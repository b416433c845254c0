#include <fmt/format.h>

#include <numeric>

#include "base/limits.hpp"
#include "cli/flag_values.hpp"
#include "render/figure/plots.hpp"
#include "render/figure/scale.hpp"

namespace fmodc::cli {

Figure trajectory_figure(const Model& model, const Design& design, SimulateOptions options,
                         const Arguments& arguments) {
  std::vector<std::string> names;
  for (const NodeId column : model.columns()) names.push_back(model.graph.name(column));
  std::vector<std::size_t> shown(names.size());
  std::iota(shown.begin(), shown.end(), std::size_t{0});
  if (arguments.only && arguments.phase)
    throw UsageError("--only and --phase both choose what to draw", "give one of them");
  if (arguments.only) shown = chosen_columns("--only", *arguments.only, names);
  std::optional<std::size_t> across;
  if (arguments.phase) {
    shown = chosen_columns("--phase", *arguments.phase, names);
    if (shown.size() != 2) throw UsageError("--phase needs two names", "write it as --phase S,I");
    across = shown[0];
    shown.erase(shown.begin());
  }
  if (shown.size() * design.size() > limits::kCurves) {
    throw UsageError(fmt::format("the figure would pass the limit of {} curves", limits::kCurves),
                     "choose columns with --only, or vary fewer values");
  }

  Figure figure = titled_figure(model);
  const Label time = time_label(model);
  for (const std::size_t column : shown) {
    Panel& panel = figure.panels.emplace_back();
    panel.x = {across ? described(model, names[*across]) : time, arguments.log_x, !across};
    panel.y.logarithmic = arguments.log_y;
    (across ? panel.y.label : panel.title) = described(model, names[column]);
  }
  // The figure has times of its own, so that a coarse table does not make its curves angular.
  const Values constants = evaluate_constants(model.graph);
  const std::vector<double> rows = output_times(model, constants, options.times);
  options.times = {
      rows.back(),
      (rows.back() - rows.front()) / std::max(across ? 4000.0 : 1000.0, static_cast<double>(rows.size() - 1)),
      {}};
  options.find_peaks = false;
  std::vector<Label> labels;
  simulate_family(
      model, design, options, thread_count(arguments), [&](std::uint64_t index, const Simulation& run) {
        std::vector<double> values;
        for (const Pin& pin : design.pins(index)) values.push_back(pin.value);
        labels.push_back(values_label(design, values));
        for (std::size_t p = 0; p < shown.size(); ++p) {
          Panel::Curve curve{{}, curve_pen(index, design.size())};
          for (std::size_t row = 0; row < run.samples.rows(); ++row) {
            curve.points.push_back(
                {across ? run.samples.row(row)[*across] : run.times[row], run.samples.row(row)[shown[p]]});
          }
          if (across)
            figure.panels[p].curves.push_back(
                {{curve.points.front()}, curve.pen, 3, index == 0 ? "start" : ""});
          figure.panels[p].curves.push_back(std::move(curve));
        }
      });
  add_legend(figure, labels);
  return figure;
}

}  // namespace fmodc::cli
