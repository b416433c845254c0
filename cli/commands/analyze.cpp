#include <fmt/format.h>

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"

namespace fmodc::cli {

ExitCode run_analyze(const Arguments& arguments) {
  const Format format = choose_format(arguments, {Format::Text, Format::Json});
  api::AnalyzeRequest request{number_if_given("--at-time", arguments.at_time)};
  const LoadedModel loaded = load_model(arguments);
  Output output(arguments.output, loaded.inputs);
  PlotFile plot(arguments, loaded.inputs);
  request.output = output.as(format, plot.options());

  const api::AnalyzeResult result = api::analyze(loaded.model, request, {{}, {}, print_note});
  plot.write(result);
  output.commit();
  plot.commit();
  print_diagnostics(result.warnings);

  const std::vector<api::Claim>& claims = result.analysis.claims;
  const auto refuted = std::ranges::count(claims, "refuted", &api::Claim::verdict);
  if (!arguments.strict || refuted == 0) return ExitCode::Done;
  print_note(fmt::format("{} of {} claims refuted", refuted, claims.size()));
  return ExitCode::Refuted;
}

}  // namespace fmodc::cli
