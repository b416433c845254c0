#include "runtime/simulate/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/invariant.hpp"
#include "runtime/simulate/accuracy.hpp"
#include "runtime/simulate/failure_report.hpp"

namespace fmodc {
namespace {

// A value that the initial jump changes by a smaller share has only been rounded.
constexpr double kUnmoved = 1e-14;
// A smaller error of a fixed-step scheme would not show in a figure.
constexpr double kVisibleError = 0.01;

// The checks on a finished run. Each adds its figures and warnings to the result.
class Audit {
 public:
  Audit(Simulator& simulator, std::span<const Pin> pins, const SchemeOptions& scheme, Simulation& result)
      : simulator_(simulator), model_(simulator.model()), pins_(pins), scheme_(scheme), result_(result) {}

  void check_initial_jump() {
    const Problem& problem = simulator_.problem();
    if (std::ranges::all_of(problem.operators, [](const Operator& op) { return op.a == 0; })) return;
    const std::optional<std::vector<double>> after = simulator_.value_after_start();
    const std::string help = "this is how the operator acts when the rates are not 0 at the start; see " +
                             mention(Command::Explain, "W201");
    if (!after) return warn(Code::InitialJump, {}, "the solution has no finite limit at the start", help);
    std::vector<std::string> jumps;
    for (std::size_t i = 0; i < after->size(); ++i) {
      if (std::abs((*after)[i] - problem.initial[i]) <= kUnmoved * std::abs(problem.initial[i])) continue;
      result_.initial_jump.emplace_back(i, (*after)[i]);
      jumps.push_back(fmt::format("{} from {:.8g} to {:.8g}", name(i), problem.initial[i], (*after)[i]));
    }
    if (!jumps.empty())
      warn(Code::InitialJump, {}, "the solution jumps at the start: " + list_words(jumps), help);
  }

  void check_outputs() {
    std::size_t column = model_.compartments.size();
    for (const Let& let : model_.lets) {
      for (std::size_t row = 0; let.is_output && row < result_.samples.rows(); ++row) {
        if (std::isfinite(result_.samples.row(row)[column])) continue;
        warn(Code::UndefinedOutput, let.value.span,
             fmt::format("the output {} is undefined, first at t = {}", let.name, result_.times[row]),
             "those cells are left empty; guard the expression with `if` to give them a value");
        break;
      }
      column += let.is_output ? 1 : 0;
    }
  }

  void check_series() {
    const Problem& problem = simulator_.problem();
    for (const std::shared_ptr<const Series>& series : model_.graph.series()) {
      const bool early = problem.start < series->known.low;
      if (!early && problem.end <= series->known.high) continue;
      return warn(Code::OutsideSeries, series->span,
                  fmt::format("the series {} at t = {}, so its {} value is used {} that",
                              early ? "begins" : "ends", early ? series->known.low : series->known.high,
                              early ? "first" : "last", early ? "before" : "after"),
                  "add rows to the file, or shorten the run");
    }
  }

  void check_fixed_steps() {
    const SchemeOptions adaptive{nullptr, 0, scheme_.tolerance};
    Sampler sampler(simulator_, result_.times);
    const SolveSummary summary = simulator_.run(adaptive, std::array<StepObserver*, 1>{&sampler});
    if (summary.failure) {
      return warn(Code::SchemeError, {},
                  "this run cannot be checked, and may mean nothing: the adaptive scheme finds that " +
                      report_failure(model_, pins_, adaptive, *summary.failure).message,
                  fmt::format("run without {} and {} for the details", mention(Option::Scheme),
                              mention(Option::FixedStep)));
    }
    const Distance gap = distance(result_.samples, sampler.samples(), model_.compartments.size());
    result_.scheme_error = gap.size;
    Accuracy reference =
        fmodc::check_accuracy(simulator_, pins_, adaptive, summary, result_.times, sampler.samples());
    if (reference.error_estimate) result_.error_estimate = gap.size + *reference.error_estimate;
    if (!reference.error_estimate)
      std::ranges::move(reference.warnings, std::back_inserter(result_.warnings));
    if (gap.size <= kVisibleError) return;
    warn(Code::SchemeError, {},
         fmt::format("{} with step {} is {:.3g}% off in {}", scheme_.fixed->name, scheme_.step,
                     100 * gap.size, name(gap.column)),
         fmt::format("leave out {} and {} for the accurate solution", mention(Option::Scheme),
                     mention(Option::FixedStep)));
  }

  void check_accuracy(const SolveSummary& summary) {
    Accuracy accuracy =
        fmodc::check_accuracy(simulator_, pins_, scheme_, summary, result_.times, result_.samples);
    result_.error_estimate = accuracy.error_estimate;
    std::ranges::move(accuracy.warnings, std::back_inserter(result_.warnings));
  }

  void warn(Code code, const Span& span, std::string message, std::string help) {
    result_.warnings.emplace_back(code, span, std::move(message), std::move(help));
  }

 private:
  const std::string& name(std::size_t compartment) const { return model_.compartments[compartment].name; }

  Simulator& simulator_;
  const Model& model_;
  std::span<const Pin> pins_;
  const SchemeOptions& scheme_;
  Simulation& result_;
};

}  // namespace

Simulation simulate(Simulator& simulator, std::span<const Pin> pins, const SimulateOptions& options) {
  const Model& model = simulator.model();
  const Values constants = evaluate_constants(model.graph, pins);
  Simulation result;
  result.times = output_times(model, constants, options.times);

  const auto started = std::chrono::steady_clock::now();
  simulator.bind(constants, horizon_of(model, constants, options.times));
  Sampler sampler(simulator, result.times);
  NegativeWatch signs(simulator, options.scheme.tolerance);
  std::vector<ExtremeFinder> peaks;
  for (std::size_t i = 0; options.find_peaks && i < simulator.columns().size(); ++i)
    peaks.emplace_back(simulator, i, 1);
  std::vector<StepObserver*> observers = {&sampler, &signs};
  for (ExtremeFinder& peak : peaks) observers.push_back(&peak);
  const SolveSummary summary = simulator.run(options.scheme, observers);
  result.solve_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();

  result.steps = summary.steps;
  result.rejected = summary.rejected;
  result.samples = std::move(sampler.samples());
  for (const ExtremeFinder& peak : peaks) result.peaks.push_back(peak.extreme());
  Audit audit(simulator, pins, options.scheme, result);
  result.warnings = signs.warnings(model, options.scheme);
  if (summary.failure) {
    result.failure = report_failure(model, pins, options.scheme, *summary.failure);
    // Rounding can push a small compartment below 0, from where it grows the wrong way.
    if (summary.coarse_rate && !result.warnings.empty())
      result.warnings.push_back(
          report_coarse_rate(model, pins, *summary.coarse_rate, "it may be why the run fails"));
    return result;
  }
  FMODC_INVARIANT(result.samples.rows() == result.times.size(), "a finished solve covers every output time");
  audit.check_initial_jump();
  audit.check_outputs();
  audit.check_series();
  options.scheme.fixed != nullptr ? audit.check_fixed_steps() : audit.check_accuracy(summary);
  if (const std::optional<double> time = sampler.unresolved_time()) {
    result.error_estimate.reset();
    audit.warn(Code::LostAccuracy, {},
               fmt::format("t = {} is too near the start or a jump for the tolerance to be assured", *time),
               "ask for that time in a shorter run, with " + mention(Option::EndTime));
  }
  return result;
}

}  // namespace fmodc
