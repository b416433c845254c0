#include <algorithm>

#include "cli/analysis_output.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/output.hpp"

namespace fmodc::cli {

ExitCode run_analyze(const Arguments& arguments) {
  const Format format = choose_format(arguments, {Format::Text, Format::Json});
  const std::optional<double> time = frozen_time(arguments);
  const ModelPtr model = load_model(arguments);
  Output output(arguments.output, arguments.subject);
  const Analysis analysis = analyze(*model, {}, time);
  output.write(format == Format::Json ? analysis_json(*model, analysis)
                                      : analysis_text(*model, analysis, time));
  output.commit();
  const auto refuted = std::ranges::count(analysis.claims, Verdict::Refuted, &Judgement::verdict);
  if (!arguments.strict || refuted == 0) return ExitCode::Done;
  print_note(fmt::format("{} of {} claims refuted", refuted, analysis.claims.size()));
  return ExitCode::Refuted;
}

}  // namespace fmodc::cli
