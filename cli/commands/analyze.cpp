#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/output.hpp"
#include "cli/plot_file.hpp"
#include "render/analysis_output.hpp"
#include "render/figure/plots.hpp"
#include "render/model_text.hpp"

namespace fmodc::cli {

ExitCode run_analyze(const Arguments& arguments) {
  const Format format = choose_format(arguments, {Format::Text, Format::Json});
  const std::optional<double> time = frozen_time(arguments);
  const ModelPtr model = load_model(arguments);
  Output output(arguments.output, input_paths(arguments, *model));
  PlotFile plot(arguments, input_paths(arguments, *model));
  const Analysis analysis = analyze(*model, {}, time);
  if (plot.wanted()) plot.write(analysis_figure(*model, analysis));
  if (format == Format::Json) {
    output.write(analysis_json(*model, analysis));
  } else {
    const std::unique_ptr<Page> page = text_page();
    write_analysis(*page, *model, analysis, time);
    output.write(model_heading(*model) + operators_text(*model, evaluate_constants(model->graph)) +
                 page->finish());
  }
  output.commit();
  plot.commit();
  const auto refuted = std::ranges::count(analysis.claims, Verdict::Refuted, &Judgement::verdict);
  if (!arguments.strict || refuted == 0) return ExitCode::Done;
  print_note(fmt::format("{} of {} claims refuted", refuted, analysis.claims.size()));
  return ExitCode::Refuted;
}

}  // namespace fmodc::cli
