#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/json.hpp"
#include "cli/model_input.hpp"
#include "cli/simulation_text.hpp"
#include "cli/table_writer.hpp"

namespace fmodc::cli {
namespace {

JsonValue run_fields(const Model& model, const Simulation& run) {
  JsonValue fields = {
      {"stats", {{"steps", run.steps}, {"rejected", run.rejected}, {"solve_seconds", run.solve_seconds}}}};
  for (const auto& [index, value] : run.initial_jump)
    fields["initial_jump"][model.compartments[index].name] = value;
  if (run.scheme_error) fields["scheme_error"] = *run.scheme_error;
  return fields;
}

void write_rows(Output& output, Format format, const Model& model, const Simulation& run) {
  std::vector<std::string> columns = {"t"};
  for (const NodeId column : model.columns()) columns.push_back(model.graph.name(column));
  TableWriter table(output, format, columns);
  for (std::size_t row = 0; row < run.times.size(); ++row) {
    table.add(run.times[row]);
    table.add(run.samples.row(row));
    table.end_row();
  }
  if (format != Format::Json) return;
  Diagnostics warnings = model.warnings;
  warnings.insert(warnings.end(), run.warnings.begin(), run.warnings.end());
  JsonValue fields = run_fields(model, run);
  fields["warnings"] = json_of(warnings);
  table.finish(fields);
}

}  // namespace

ExitCode run_simulate(const Arguments& arguments) {
  SimulateOptions options{time_options(arguments), scheme_options(arguments)};
  const Format format = choose_format(arguments, {Format::Text, Format::Csv, Format::Json});
  const ModelPtr model = load_model(arguments);
  Output output(arguments.output, arguments.subject);

  // Someone who lists times wants the values at them, so text is then a table.
  options.find_peaks = format == Format::Text && options.times.at.empty();
  const Values constants = evaluate_constants(model->graph);
  if (options.find_peaks) {
    const Horizon horizon = horizon_of(*model, constants, options.times);
    options.times.every = (horizon.end - horizon.start) / 600;
  }
  Simulator simulator(*model);
  const Simulation run = simulate(simulator, {}, options);
  print_diagnostics(run.warnings);
  if (run.failure) {
    print_diagnostics({*run.failure});
    return ExitCode::NumericalFailure;
  }
  if (run.scheme_error)
    print_note(fmt::format("this run's distance from the adaptive solution is {:.2e}", *run.scheme_error));

  if (options.find_peaks) {
    const bool on_screen = output.is_standard();
    output.write(simulation_summary(*model, constants, options, run,
                                    on_screen ? terminal_width(Stream::Out) : 80,
                                    on_screen && uses_colour(Stream::Out)));
  } else {
    write_rows(output, format, *model, run);
  }
  output.commit();
  return ExitCode::Done;
}

}  // namespace fmodc::cli
