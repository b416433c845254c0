#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"

namespace fmodc::cli {

ExitCode run_bifurcate(const Arguments& arguments) {
  const Format format = choose_format(arguments, {Format::Text, Format::Csv, Format::Json});
  if (arguments.vary.size() != 1)
    throw UsageError("this command follows exactly one parameter", "give it as --vary NAME=LO:HI");
  api::BifurcateRequest request{variations_of(arguments, true).front(),
                                number_if_given("--at-time", arguments.at_time)};
  const LoadedModel loaded = load_model(arguments);
  Output output(arguments.output, loaded.inputs);
  PlotFile plot(arguments, loaded.inputs);
  request.output = output.as(format, plot.options());

  const api::BifurcateResult result = api::bifurcate(loaded.model, request, {{}, {}, print_note});
  plot.write(result);
  output.commit();
  plot.commit();
  print_diagnostics(result.warnings);
  return ExitCode::Done;
}

}  // namespace fmodc::cli
