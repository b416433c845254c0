#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/design_flags.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"
#include "cli/progress.hpp"
#include "render/figure/plots.hpp"
#include "render/json.hpp"
#include "render/model_text.hpp"
#include "render/simulation_text.hpp"
#include "render/table_writer.hpp"
#include "runtime/sweep/sweep.hpp"
#include "runtime/sweep/warning_tally.hpp"

namespace fmodc::cli {
namespace {

// The rows of one run or a family, with the varied names as leading columns.
class TrajectoryTable {
 public:
  TrajectoryTable(Output& output, Format format, const Model& model, const Design& design)
      : model_(model), design_(design), format_(format), table_(output, format, column_names()) {}

  void add(std::uint64_t index, const Simulation& run) {
    const std::vector<Pin> pins = design_.pins(index);
    for (std::size_t row = 0; row < run.times.size(); ++row) {
      for (const Pin& pin : pins) table_.add(pin.value);
      table_.add(run.times[row]);
      table_.add(run.samples.row(row));
      table_.end_row();
    }
    if (format_ != Format::Json) return;
    total_.steps += run.steps;
    total_.rejected += run.rejected;
    total_.solve_seconds += run.solve_seconds;
    if (run.scheme_error) total_.scheme_error = std::max(total_.scheme_error.value_or(0), *run.scheme_error);
    JsonValue& fields = runs_.emplace_back(fields_of(run));
    for (std::size_t k = 0; k < pins.size(); ++k) fields["values"][design_.axes[k].name] = pins[k].value;
  }

  void finish(const Diagnostics& run_warnings) {
    if (format_ != Format::Json) return;
    JsonValue fields = design_.axes.empty() ? runs_[0] : fields_of(total_);
    if (!design_.axes.empty()) fields["runs"] = runs_;
    fields["warnings"] = json_of(model_.warnings, run_warnings);
    table_.finish(fields);
  }

 private:
  std::vector<std::string> column_names() const {
    std::vector<std::string> names;
    for (const Design::Axis& axis : design_.axes)
      names.push_back(model_.graph[axis.node].op == Op::Initial ? axis.name + "(0)" : axis.name);
    names.emplace_back("t");
    for (const NodeId column : model_.columns()) names.push_back(model_.graph.name(column));
    return names;
  }

  JsonValue fields_of(const Simulation& run) const {
    JsonValue fields = {
        {"stats", {{"steps", run.steps}, {"rejected", run.rejected}, {"solve_seconds", run.solve_seconds}}}};
    for (const auto& [index, value] : run.initial_jump)
      fields["initial_jump"][model_.compartments[index].name] = value;
    if (run.scheme_error) fields["scheme_error"] = *run.scheme_error;
    return fields;
  }

  const Model& model_;
  const Design& design_;
  Format format_;
  TableWriter table_;
  Simulation total_;
  JsonValue runs_ = JsonValue::array();
};

std::string summary_of(const Model& model, const Design& design, std::uint64_t index,
                       const SimulateOptions& options, const Simulation& run, bool on_screen) {
  if (!design.axes.empty())
    return fmt::format("{}\nWith {}\n{}", index == 0 ? model_heading(model) : "", design.describe(index),
                       simulation_figures(model, run));
  return simulation_summary(model, evaluate_constants(model.graph), options, run,
                            on_screen ? terminal_width(Stream::Out) : 80,
                            on_screen && uses_colour(Stream::Out));
}

}  // namespace

ExitCode run_simulate(const Arguments& arguments) {
  SimulateOptions options{time_options(arguments), scheme_options(arguments)};
  const Format format = choose_format(arguments, {Format::Text, Format::Csv, Format::Json});
  const ModelPtr model = load_model(arguments);
  const Design design = design_of(arguments, *model);
  Output output(arguments.output, input_paths(arguments, *model));

  PlotFile plot(arguments, input_paths(arguments, *model));
  const Figure figure = plot.wanted() ? trajectory_figure(*model, design, options, arguments) : Figure();

  // Someone who lists times wants the values at them, so text is then a table.
  options.find_peaks = format == Format::Text && options.times.at.empty();
  std::optional<TrajectoryTable> table;
  if (options.find_peaks) {
    const Horizon horizon = horizon_of(*model, evaluate_constants(model->graph), options.times);
    options.times.every = (horizon.end - horizon.start) / 600;
  } else {
    table.emplace(output, format, *model, design);
  }

  WarningTally warnings;
  WarningTally failures;
  std::uint64_t completed = 0;
  Progress progress(design.size());
  simulate_family(
      *model, design, options, thread_count(arguments), [&](std::uint64_t index, const Simulation& run) {
        const auto which_run = [&] { return design.describe(index); };
        progress.advance();
        warnings.add(run.warnings, which_run);
        if (run.failure) return failures.add({*run.failure}, which_run);
        ++completed;
        if (run.scheme_error) {
          print_note(fmt::format("the distance from the adaptive solution is {:.2e}{}{}", *run.scheme_error,
                                 design.axes.empty() ? "" : " with ", which_run()));
        }
        table ? table->add(index, run)
              : output.write(summary_of(*model, design, index, options, run, output.is_standard()));
      });
  progress.erase();
  print_diagnostics(warnings.summary());
  print_diagnostics(failures.summary());

  const bool complete = completed == design.size();
  if (plot.wanted() && complete) plot.write(figure);
  // The curves that did succeed are shown, but an incomplete family never replaces a file.
  if (complete || (completed > 0 && output.is_standard())) {
    if (table) table->finish(warnings.summary());
    output.commit();
  }
  if (complete) plot.commit();
  return complete ? ExitCode::Done : ExitCode::NumericalFailure;
}

}  // namespace fmodc::cli
