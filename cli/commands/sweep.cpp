#include <fmt/format.h>

#include "base/text_list.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"
#include "cli/progress.hpp"

namespace fmodc::cli {
namespace {

api::SweepRequest::Shard parse_shard(const std::string& text) {
  const std::vector<std::string> parts = split_list(text, '/');
  const api::SweepRequest::Shard shard{parse_count("--shard", parts[0]),
                                       parse_count("--shard", parts.back())};
  if (parts.size() != 2)
    throw UsageError(fmt::format("cannot read --shard {}", text), "write K/N with K from 1 to N");
  return shard;
}

api::SweepRequest sweep_request(const Arguments& arguments) {
  api::SweepRequest request;
  request.reports = listed_words(arguments.report);
  request.vary = variations_of(arguments, arguments.sample.has_value());
  request.sample = count_if_given("--sample", arguments.sample);
  request.seed = count_if_given("--seed", arguments.seed, 0);
  if (arguments.shard) request.shard = parse_shard(*arguments.shard);
  request.prcc = arguments.prcc;
  request.to = number_if_given("--to", arguments.to);
  request.at_time = number_if_given("--at-time", arguments.at_time);
  request.solver = solver_of(arguments);
  return request;
}

}  // namespace

ExitCode run_sweep(const Arguments& arguments) {
  api::SweepRequest request = sweep_request(arguments);
  const Format format = choose_format(arguments, {Format::Text, Format::Csv, Format::Json});
  const LoadedModel loaded = load_model(arguments);
  Output output(arguments.output, loaded.inputs);
  PlotFile plot(arguments, loaded.inputs);
  request.output = output.as(format, plot.options());

  Progress progress;
  const api::SweepResult result = api::sweep(loaded.model, request, progress.monitor());
  progress.erase();
  plot.write(result);
  output.commit();
  plot.commit();
  print_diagnostics(result.warnings);
  return ExitCode::Done;
}

}  // namespace fmodc::cli
