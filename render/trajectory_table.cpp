#include "render/trajectory_table.hpp"

#include <algorithm>

#include "render/json.hpp"

namespace fmodc::render {
namespace {

std::vector<std::string> trajectory_headings(const Model& model, const Design& design) {
  std::vector<std::string> names;
  for (const Design::Axis& axis : design.axes)
    names.push_back(model.graph[axis.node].op == Op::Initial ? axis.name + "(0)" : axis.name);
  names.emplace_back("t");
  for (const NodeId column : model.columns()) names.push_back(model.graph.name(column));
  return names;
}

JsonValue fields_of(const Model& model, const Simulation& run) {
  JsonValue fields = {
      {"stats", {{"steps", run.steps}, {"rejected", run.rejected}, {"solve_seconds", run.solve_seconds}}}};
  for (const auto& [index, value] : run.initial_jump)
    fields["initial_jump"][model.compartments[index].name] = value;
  if (run.scheme_error) fields["scheme_error"] = *run.scheme_error;
  fields["error_estimate"] = run.error_estimate ? JsonValue(*run.error_estimate) : JsonValue();
  return fields;
}

void add_to_total(Simulation& total, const Simulation& run) {
  total.steps += run.steps;
  total.rejected += run.rejected;
  total.solve_seconds += run.solve_seconds;
  if (run.scheme_error) total.scheme_error = std::max(total.scheme_error.value_or(0), *run.scheme_error);
  // The worst of the runs, which is unknown if any one is.
  total.error_estimate = total.error_estimate && run.error_estimate
                             ? std::max(total.error_estimate, run.error_estimate)
                             : std::nullopt;
}

}  // namespace

TrajectoryTable::TrajectoryTable(const TableTarget& target, const Model& model, const Design& design)
    : model_(model),
      design_(design),
      is_json_(target.format == TableFormat::Json),
      table_(target, trajectory_headings(model, design)) {}

void TrajectoryTable::add(std::uint64_t index, const Simulation& run) {
  const std::vector<double> values = design_.values(index);
  for (std::size_t row = 0; row < run.times.size(); ++row) {
    table_.add(values);
    table_.add(run.times[row]);
    table_.add(run.samples.row(row));
    table_.end_row();
  }
  if (!is_json_) return;
  Simulation& kept = runs_.emplace_back(index, Simulation()).second;
  add_to_total(kept, run);
  kept.initial_jump = run.initial_jump;
  kept.error_estimate = run.error_estimate;
}

void TrajectoryTable::finish(const Diagnostics& warnings) {
  if (!is_json_) return;
  Simulation total;
  total.error_estimate = 0;
  JsonValue runs = JsonValue::array();
  for (const auto& [index, run] : runs_) {
    add_to_total(total, run);
    JsonValue& fields = runs.emplace_back(fields_of(model_, run));
    const std::vector<double> values = design_.values(index);
    for (std::size_t k = 0; k < values.size(); ++k) fields["values"][design_.axes[k].name] = values[k];
  }
  JsonValue fields = design_.axes.empty() ? runs[0] : fields_of(model_, total);
  if (!design_.axes.empty()) fields["runs"] = runs;
  fields["warnings"] = json_of(warnings);
  table_.finish(fields);
}

}  // namespace fmodc::render
