#include "render/simulation_text.hpp"

#include <fmt/format.h>

#include "base/unicode.hpp"
#include "render/model_text.hpp"
#include "render/terminal_chart.hpp"
#include "render/text_layout.hpp"

namespace fmodc::cli {
namespace {

std::vector<ChartPanel> panels_of(const Model& model, const Simulation& run) {
  std::vector<ChartPanel> panels;
  const auto add = [&](const std::string& name, const std::string& description) {
    ChartPanel panel{description.empty() ? name : name + ", " + description, {}};
    for (std::size_t row = 0; row < run.samples.rows(); ++row)
      panel.values.push_back(run.samples.row(row)[panels.size()]);
    panels.push_back(std::move(panel));
  };
  for (const Compartment& compartment : model.compartments) add(compartment.name, compartment.description);
  for (const Let& let : model.lets) {
    if (let.is_output) add(let.name, let.description);
  }
  return panels;
}

}  // namespace

std::string simulation_figures(const Model& model, const Simulation& run) {
  const std::string unit = model.time_unit.empty() ? "" : " " + printable(model.time_unit);
  TextRows rows = {{"", "t = " + number_text(run.times.front()), "peak", "at t",
                    "t = " + number_text(run.times.back()) + unit}};
  const std::vector<NodeId> columns = model.columns();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    rows.push_back({model.graph.name(columns[i]), number_text(run.samples.row(0)[i]),
                    number_text(run.peaks[i].value), fmt::format("{:.6g}", run.peaks[i].time),
                    number_text(run.samples.row(run.times.size() - 1)[i])});
  }
  return align_columns(rows);
}

std::string simulation_summary(const Model& model, const Values& constants, const SimulateOptions& options,
                               const Simulation& run, std::size_t width, bool colour) {
  constexpr std::size_t kMostPanels = 12;
  const std::vector<ChartPanel> panels = panels_of(model, run);
  std::string text = model_heading(model) + operators_text(model, constants) + '\n';
  text +=
      terminal_chart(run.times, std::span(panels).first(std::min(kMostPanels, panels.size())), width, colour);
  if (panels.size() > kMostPanels)
    text += fmt::format("  The chart shows the first {} of {} columns.\n", kMostPanels, panels.size());

  text += '\n' + simulation_figures(model, run) + '\n';
  if (options.scheme.fixed != nullptr) {
    text += fmt::format("{} steps of {}.", run.steps, options.scheme.fixed->name);
  } else {
    text += fmt::format("{} steps at tolerance {}.", run.steps, options.scheme.tolerance.relative);
  }
  return text + " For every row, add -o result.csv.\n";
}

}  // namespace fmodc::cli
