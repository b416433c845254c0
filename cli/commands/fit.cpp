#include <algorithm>
#include <filesystem>

#include "base/limits.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"
#include "cli/progress.hpp"
#include "render/fit/fit_output.hpp"

namespace fmodc::cli {
namespace {

Likelihood likelihood_of(const Arguments& arguments) {
  constexpr auto kNames = std::to_array<std::pair<std::string_view, Likelihood>>(
      {{"least-squares", Likelihood::LeastSquares},
       {"weighted", Likelihood::Weighted},
       {"poisson", Likelihood::Poisson},
       {"negative-binomial", Likelihood::NegativeBinomial}});
  std::string typed = arguments.likelihood.value_or("least-squares");
  std::ranges::replace(typed, '_', '-');
  std::vector<std::string> names;
  for (const auto& [name, likelihood] : kNames) {
    if (names.emplace_back(name) == typed) return likelihood;
  }
  throw UsageError(fmt::format("`{}` is not a likelihood", typed),
                   "the likelihoods are " + list_words(names));
}

std::size_t start_count(const Arguments& arguments, const Trial& trial) {
  if (!arguments.starts) return std::min<std::size_t>(8 + 4 * trial.problem.unknowns.size(), 48);
  const std::uint64_t starts = parse_count("--starts", *arguments.starts);
  if (starts > limits::kStarts)
    throw UsageError(fmt::format("--starts passes the limit of {}", limits::kStarts),
                     "a few hundred are plenty");
  return starts;
}

// The classical optimum is a point of each fractional model too, so none of those can end up worse.
Vector start_from(const Trial& classical, const Trial& trial) {
  const Values values = evaluate_constants(classical.model->graph, classical.pins());
  Vector start;
  for (const Unknown& unknown : trial.problem.unknowns) {
    const std::optional<NodeId> node = classical.model->settable(unknown.name);
    start.push_back(node ? values[*node] : 1);
  }
  return start;
}

void run_trials(std::vector<Trial>& trials, const FitData& data, const Arguments& arguments) {
  FitOptions options;
  if (arguments.seed) options.seed = parse_count("--seed", *arguments.seed, 0);
  options.threads = thread_count(arguments);
  options.profile = arguments.profile;
  options.curve = data.rows;
  if (arguments.plot) options.curve.insert(options.curve.end(), data.curve.begin(), data.curve.end());
  std::uint64_t tasks = 0;
  for (Trial& trial : trials) {
    const std::size_t unknowns = trial.problem.unknowns.size();
    trial.problem.points = data.points;
    trial.problem.likelihood = likelihood_of(arguments);
    trial.problem.scheme = scheme_options(arguments);
    tasks += start_count(arguments, trial) + (arguments.profile ? 2 * unknowns : 0) + 1;
    if (data.points.size() > unknowns) continue;
    throw ModelError(Code::UnfitData, data.file.time_cells.front(),
                     fmt::format("there must be more values than unknowns, but there are {} and {}",
                                 data.points.size(), unknowns),
                     "estimate fewer, or fit more rows");
  }
  Progress progress(tasks);
  options.advance = [&] { progress.advance(); };
  for (Trial& trial : trials) {
    options.starts = start_count(arguments, trial);
    const Trial& first = trials.front();
    if (&trial != &first && first.name == "classical" && !first.fit.failure)
      options.further_starts = {start_from(first, trial)};
    trial.fit = fit(trial.problem, options);
  }
  std::ranges::stable_sort(
      trials, {}, [](const Trial& trial) { return std::pair(trial.fit.failure.has_value(), trial.fit.aic); });
}

// The doubts about every rival are told, since they bear on the ranking.
Diagnostics warnings_of(const FitData& data, std::span<const Trial> trials) {
  Diagnostics all = data.warnings;
  for (const Trial& trial : trials) {
    Diagnostics own = trial.fit.warnings;
    if (trial.fit.failure)
      own.emplace_back(Code::NotConverged, Span{}, trial.fit.failure->message, trial.fit.failure->help);
    for (Diagnostic& warning : own) {
      if (warning.code == Code::DoubtfulErrors && &trial != trials.data()) continue;
      if (!trial.name.empty()) warning.message = fmt::format("under {}, {}", trial.name, warning.message);
      all.push_back(std::move(warning));
    }
  }
  return all;
}

void refuse_clashes(const Arguments& arguments, const Model& model) {
  if (!arguments.save) return;
  if (is_same_path(arguments.output.value_or("-"), arguments.save) ||
      is_same_path(arguments.plot, arguments.save))
    throw UsageError("--save names a file that is already written to", "give each a name of its own");
  const auto folder = [](const std::filesystem::path& path) { return (path.parent_path() / ".").string(); };
  if (!model.files.empty() && !is_same_path(folder(*arguments.save), folder(arguments.subject)))
    print_note("the saved model needs these files beside it: " + list_words(model.files));
}

}  // namespace

ExitCode run_fit(const Arguments& arguments) {
  if (arguments.subject == "-" && arguments.data == "-")
    throw UsageError("the model and the data cannot both come from standard input",
                     "give one of them as a file");
  const Format format = choose_format(arguments, {Format::Text, Format::Json, Format::Csv}, Format::Text);
  Arguments observing = arguments;
  for (const Observation& one : observations_of(arguments))
    observing.changes.observed.push_back(one.expression);
  const ModelPtr model = load_model(observing);
  std::vector<Trial> trials = trials_of(observing, model);
  const FitData data = read_fit_data(arguments, *model, likelihood_of(arguments));

  refuse_clashes(arguments, *model);
  const std::vector<std::string> inputs = input_paths(arguments, *model);
  Output output(arguments.output, inputs);
  PlotFile plot(arguments, inputs);
  std::optional<Output> saved;
  if (arguments.save) saved.emplace(arguments.save, inputs);

  run_trials(trials, data, arguments);
  const Trial& best = trials.front();
  if (best.fit.failure) {
    print_diagnostics({*best.fit.failure});
    return ExitCode::NumericalFailure;
  }
  const Diagnostics warnings = warnings_of(data, trials);
  if (format == Format::Text) output.write(fit_text(data, trials));
  if (format == Format::Csv) write_fitted_rows(output, data, best.fit);
  if (format == Format::Json) {
    Diagnostics all = model->warnings;
    all.insert(all.end(), warnings.begin(), warnings.end());
    output.write(dump(fit_json(data, trials, all), 2) + '\n');
  }
  if (best.fit.forecast_failure) {
    // The estimates are shown, but an incomplete result never replaces a file.
    if (output.is_standard()) output.commit();
    print_diagnostics(warnings);
    print_diagnostics({*best.fit.forecast_failure});
    return ExitCode::NumericalFailure;
  }
  if (plot.wanted()) plot.write(fit_figure(data, trials, arguments));
  if (saved) {
    saved->write(fitted_model(best, data.file.source->name()));
    saved->finish();
  }
  output.commit();
  plot.commit();
  if (saved) {
    saved->commit();
    print_note(fmt::format("run the fit with `fmodc simulate {} --scenario {}`", *arguments.save,
                           fitted_scenario(*best.model)));
  }
  print_diagnostics(warnings);
  return ExitCode::Done;
}

}  // namespace fmodc::cli
