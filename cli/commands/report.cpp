#include <filesystem>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/design_flags.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/output.hpp"
#include "render/analysis_output.hpp"
#include "render/figure/plots.hpp"
#include "render/model_page.hpp"
#include "runtime/sweep/warning_tally.hpp"

namespace fmodc::cli {
namespace {

// The page has the title already.
Drawing untitled(Figure figure) {
  figure.title.clear();
  return lay_out(figure);
}

// A part that cannot be made is replaced by the reason. Returns false after a numerical failure.
bool write_solution(Page& page, const Model& model, const Arguments& arguments) {
  page.heading("Solution");
  const SimulateOptions options{time_options(arguments), scheme_options(arguments)};
  if (!model.time && !options.times.end) {
    page.paragraph("The model does not say how long to run; add a `time` line or --to.", 0);
    return true;
  }
  const Design design = design_of(arguments, model);
  page.figure(
      untitled(trajectory_figure(model, design, options, arguments)),
      options.scheme.fixed != nullptr
          ? fmt::format("By {} with step {}.", options.scheme.fixed->name, options.scheme.step)
          : fmt::format("By the adaptive scheme at tolerance {}.", options.scheme.tolerance.relative));
  WarningTally remarks;
  simulate_family(model, design, options, thread_count(arguments),
                  [&](std::uint64_t index, const Simulation& run) {
                    remarks.add(run.warnings, [&] { return design.describe(index); });
                    if (run.failure) remarks.add({*run.failure}, [&] { return design.describe(index); });
                  });
  const Diagnostics found = remarks.summary();
  for (const Diagnostic& remark : found)
    page.paragraph((is_error(remark) ? "The run failed: " : "Warning: ") + remark.message + ".", 0);
  print_diagnostics(found);
  return !has_errors(found);
}

}  // namespace

ExitCode run_report(const Arguments& arguments) {
  const std::string ending = ending_of(arguments.output.value_or(""));
  if (ending != "html" && ending != "htm" && ending != "tex")
    throw UsageError("a report needs a file to go to", "add -o report.html or -o report.tex");
  const std::optional<double> time = frozen_time(arguments);
  const ModelPtr model = load_model(arguments);
  Output output(arguments.output, input_paths(arguments, *model));
  const std::unique_ptr<Page> page = ending == "tex" ? latex_page() : html_page();
  page->title(titled_figure(*model).title);
  for (const Diagnostic& warning : model->warnings) page->paragraph("Warning: " + warning.message + ".", 0);
  write_model(*page, *model);
  const bool solved = write_solution(*page, *model, arguments);
  try {
    const Analysis analysis = analyze(*model, {}, time);
    write_analysis(*page, *model, analysis, time);
    page->heading("Elasticities and eigenvalues");
    page->figure(untitled(analysis_figure(*model, analysis)),
                 "Each dot is an eigenvalue of the Jacobian at that equilibrium.");
  } catch (const ModelError& error) {
    const std::string reason =
        fmt::format("The analysis is left out: {}; {}.", error.what(), error.diagnostics().front().help);
    page->heading("Analysis");
    page->paragraph(reason, 0);
    print_note(reason);
  }
  page->heading("How this was made");
  page->paragraph(fmt::format("By fmodc {}, with the command: {}", FMODC_VERSION, arguments.command_line), 0);
  output.write(page->finish());
  // The report of a failed run is still worth reading, but not worth an earlier one.
  std::error_code ignored;
  if (solved || !std::filesystem::exists(*arguments.output, ignored)) {
    output.commit();
  } else {
    print_note(fmt::format("the run failed, so {} is left as it was", *arguments.output));
  }
  return solved ? ExitCode::Done : ExitCode::NumericalFailure;
}

}  // namespace fmodc::cli
