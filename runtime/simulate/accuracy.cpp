#include "runtime/simulate/accuracy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/simulate/failure_report.hpp"

namespace fmodc {
namespace {

constexpr double kPromisedFactor = 10;
constexpr double kFinestPromise = 1e-10;
// A finer tolerance changes no step, since the allowance for rounding is larger.
constexpr double kFinestCheck = 3e-15;
// A third solve has a tolerance between the other two, and so steps of its own.
constexpr double kThirdRefinement = 0.1;
// What the solves share, so that no difference between them shows it: the rounding of the constants, and the
// error of the memory's kernel.
constexpr double kSharedRounding = 1e-14;
constexpr double kSharedKernelError = 1e-12;
// A compartment that the output times catch only at less than this share of its peak is measured against
// that.
constexpr double kLeastScale = 1e-6;

// The far end of a long chain may never reach this share of the smallest initial value. The solver follows it
// only to an absolute error there.
constexpr double kUnreachedShare = 1e-28;
// With more compartments than this a finer solve is a noticeable wait, and a coarser one is tried first.
constexpr std::size_t kCostlyModel = 500;
constexpr double kCoarserCheck = 10;

// 0 if every compartment starts empty.
double smallest_start(const Problem& problem) {
  double smallest = 0;
  for (const double value : problem.initial) {
    if (value != 0 && (smallest == 0 || std::abs(value) < smallest)) smallest = std::abs(value);
  }
  return smallest;
}

class PeakWatch final : public StepObserver {
 public:
  explicit PeakWatch(std::size_t compartments) : peaks(compartments, 0) {}

  bool observe(const Step& step) override {
    for (std::size_t i = 0; i < peaks.size() && step.length > 0 && step.resolved; ++i)
      peaks[i] = std::max(peaks[i], step.size_of(i));
    return false;
  }

  std::vector<double> peaks;
};

struct Comparison {
  Distance gap;
  SolveSummary summary;
};

Comparison compare_with(Simulator& simulator, const SchemeOptions& other, std::span<const double> times,
                        const Samples& samples) {
  Sampler sampler(simulator, times);
  PeakWatch watch(simulator.columns().compartments());
  Comparison result{{}, simulator.run(other, std::array<StepObserver*, 2>{&sampler, &watch})};
  const double unreached = kUnreachedShare * smallest_start(simulator.problem()) + kSmallestNormal;
  for (std::size_t i = 0; i < watch.peaks.size() && !result.summary.failure; ++i) {
    double scale = std::max(kLeastScale * watch.peaks[i], unreached);
    double gap = 0;
    for (std::size_t row = 0; row < samples.rows(); ++row) {
      const double value = sampler.samples().row(row)[i];
      scale = std::max(scale, std::abs(value));
      gap = std::max(gap, std::abs(value - samples.row(row)[i]));
    }
    const double share = gap / scale;
    if (share > result.gap.size) result.gap = {share, i};
  }
  return result;
}

}  // namespace

double promised_error(const Tolerance& tolerance) {
  return std::max(kPromisedFactor * tolerance.relative, kFinestPromise);
}

SchemeOptions refined(const Tolerance& tolerance, double factor) {
  SchemeOptions scheme;
  scheme.tolerance = {std::max(factor * tolerance.relative, kFinestCheck), tolerance.absolute};
  if (tolerance.absolute) *scheme.tolerance.absolute *= scheme.tolerance.relative / tolerance.relative;
  return scheme;
}

Accuracy check_accuracy(Simulator& simulator, std::span<const Pin> pins, const SchemeOptions& scheme,
                        const SolveSummary& summary, std::span<const double> times, const Samples& samples) {
  const Model& model = simulator.model();
  if (summary.lost_rise) return {std::nullopt, {report_lost_rise(model, *summary.lost_rise)}};
  const double promised = promised_error(scheme.tolerance);
  const bool has_memory =
      std::ranges::any_of(simulator.problem().operators, [](const Operator& op) { return op.k != 1; });
  const SchemeOptions finer = refined(scheme.tolerance, kCheckRefinement);
  const double unseen = finer.tolerance.relative + (has_memory ? kSharedKernelError : kSharedRounding);
  if (model.compartments.size() > kCostlyModel && !summary.sensitive && !summary.coarse_rate) {
    const Comparison rough =
        compare_with(simulator, refined(scheme.tolerance, kCoarserCheck), times, samples);
    if (!rough.summary.failure && rough.gap.size <= promised) return {rough.gap.size + unseen, {}};
  }
  const Comparison fine = compare_with(simulator, finer, times, samples);
  if (fine.summary.failure && summary.coarse_rate &&
      fine.summary.failure->kind != Failure::Kind::EndlessSwitching)
    return {std::nullopt,
            {report_coarse_rate(model, pins, *summary.coarse_rate, "a finer solve does not confirm it")}};
  if (fine.summary.failure) {
    const Diagnostic cause = report_failure(model, pins, finer, *fine.summary.failure);
    return {std::nullopt,
            {{Code::LostAccuracy, Span{}, "a finer solve does not confirm this result: " + cause.message,
              "repeat the run with a smaller " + mention(Option::RelativeTolerance)}}};
  }
  const std::optional<CoarseRate>& coarse =
      summary.coarse_rate ? summary.coarse_rate : fine.summary.coarse_rate;
  // A finer solve makes the same rounding errors, or may come near the first by chance where errors are
  // magnified.
  Distance rounding;
  if (coarse || summary.sensitive || fine.gap.size > promised) {
    SchemeOptions other = refined(scheme.tolerance, kThirdRefinement);
    other.rounds_otherwise = true;
    const Comparison third = compare_with(simulator, other, times, samples);
    rounding = third.summary.failure && coarse ? Distance{1, coarse->compartment} : third.gap;
  }
  const Distance worst = rounding.size > fine.gap.size ? rounding : fine.gap;
  Accuracy accuracy{worst.size + unseen, {}};
  if (worst.size <= promised) return accuracy;
  const std::string& name = model.compartments[worst.column].name;
  if (coarse && rounding.size > promised) {
    accuracy.warnings.push_back(report_coarse_rate(
        model, pins, *coarse, fmt::format("{} may be off by {:.1e} of its largest value", name, worst.size)));
    return accuracy;
  }
  accuracy.warnings.emplace_back(
      Code::LostAccuracy, Span{},
      fmt::format(
          "{} differs by {:.1e} of its largest value from a finer solve, more than the tolerance {} suggests",
          name, worst.size, scheme.tolerance.relative),
      fmt::format("the model magnifies small errors; use a smaller {} or {}, or a shorter run",
                  mention(Option::RelativeTolerance), mention(Option::AbsoluteTolerance)));
  return accuracy;
}

}  // namespace fmodc
