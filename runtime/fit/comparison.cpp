#include "runtime/fit/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fmodc {
namespace {

// More unknowns make more local minima, but each start also costs more.
constexpr std::size_t kLeastStarts = 8;
constexpr std::size_t kStartsForEachUnknown = 4;
constexpr std::size_t kMostStarts = 48;

std::size_t start_count(const Trial& trial, const ComparisonOptions& options) {
  return options.starts.value_or(
      std::min(kLeastStarts + kStartsForEachUnknown * trial.problem.unknowns.size(), kMostStarts));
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

}  // namespace

std::uint64_t count_tasks(std::span<const Trial> trials, const ComparisonOptions& options) {
  std::uint64_t tasks = 0;
  for (const Trial& trial : trials)
    tasks += start_count(trial, options) + (options.profile ? 2 * trial.problem.unknowns.size() : 0) + 1;
  return tasks;
}

void fit_and_rank(std::vector<Trial>& trials, const FitData& data, const ComparisonOptions& options,
                  const std::function<void()>& advance) {
  for (Trial& trial : trials) {
    trial.problem.points = data.points;
    trial.problem.likelihood = options.likelihood;
    trial.problem.scheme = options.scheme;
    if (data.points.size() > trial.problem.unknowns.size()) continue;
    throw ModelError(Code::UnfitData, data.file.time_cells.front(),
                     fmt::format("there must be more values than unknowns, but there are {} and {}",
                                 data.points.size(), trial.problem.unknowns.size()),
                     "estimate fewer, or fit more rows");
  }

  FitOptions each{1, options.seed, options.threads, options.profile, {}, data.rows, advance};
  if (options.with_curve) each.curve.insert(each.curve.end(), data.curve.begin(), data.curve.end());
  for (Trial& trial : trials) {
    each.starts = start_count(trial, options);
    const Trial& first = trials.front();
    if (&trial != &first && first.name == "classical" && !first.fit.failure)
      each.further_starts = {start_from(first, trial)};
    trial.fit = fit(trial.problem, each);
  }
  std::ranges::stable_sort(
      trials, {}, [](const Trial& trial) { return std::pair(trial.fit.failure.has_value(), trial.fit.aic); });
}

Diagnostics comparison_warnings(const FitData& data, std::span<const Trial> trials) {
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

}  // namespace fmodc
