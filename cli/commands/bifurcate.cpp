
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/design_flags.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"
#include "render/bifurcation_output.hpp"
#include "render/figure/plots.hpp"

namespace fmodc::cli {

ExitCode run_bifurcate(const Arguments& arguments) {
  const Format format = choose_format(arguments, {Format::Text, Format::Csv, Format::Json});
  const ModelPtr model = load_model(arguments);
  const Design::Axis axis = range_of(arguments, *model);
  Output output(arguments.output, input_paths(arguments, *model));
  PlotFile plot(arguments, input_paths(arguments, *model));
  const Bifurcation diagram =
      bifurcate(*model, axis.node, between(axis.low, axis.high), frozen_time(arguments));
  if (plot.wanted()) plot.write(bifurcation_figure(*model, axis.name, diagram, arguments));
  for (const std::string& note : diagram.notes) print_note(note);
  if (format == Format::Csv) {
    for (const std::string& sentence : threshold_sentences(diagram, axis.name)) print_note(sentence);
    write_diagram_rows(output, *model, diagram, axis.name);
  } else {
    output.write((format == Format::Json ? diagram_json : diagram_text)(*model, diagram, axis.name));
  }
  output.commit();
  plot.commit();
  return ExitCode::Done;
}

}  // namespace fmodc::cli
