#include "runtime/schemes/adaptive.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/invariant.hpp"

namespace fmodc {
namespace {

// So many segments in a row that each end on a switch within this share of the run are chatter.
constexpr int kMostQuickSwitches = 30;
constexpr double kQuickShare = 1e-7;
// A segment shorter than this share of the run, as between t >= 0 and t > 0, is crossed without a step.
constexpr double kInstantShare = 1e-25;
// A landmark within this share of a step lies within rounding of the last one, and adds nothing.
constexpr double kLandmarkSpacing = 1e-9;

}  // namespace

SolveSummary AdaptiveSolver::solve(const Problem& problem, const Tolerance& tolerance,
                                   StepObserver& observer) {
  begin(problem, tolerance, observer);
  const Step& step = stepper_.step();
  int quick_switches = 0;
  for (double origin = problem.start; begin_segment(origin);) {
    const std::optional<double> breakpoint = system_->next_breakpoint(origin, problem.end);
    const Ending ending = run_segment(breakpoint);
    if (ending == Ending::Finished) break;
    const bool quick = ending == Ending::Switch && step.offset < kQuickShare * (problem.end - problem.start);
    quick_switches = quick ? quick_switches + 1 : 0;
    if (quick_switches > kMostQuickSwitches) {
      fail(Failure::Kind::EndlessSwitching);
      break;
    }
    origin = ending == Ending::Switch ? std::min(origin + step.offset, problem.end) : *breakpoint;
  }
  system_->release_switches();
  return std::move(summary_);
}

void AdaptiveSolver::begin(const Problem& problem, const Tolerance& tolerance, StepObserver& observer) {
  FMODC_INVARIANT(problem.start <= problem.end && tolerance.relative > 0,
                  "the caller has checked its options");
  problem_ = &problem;
  observer_ = &observer;
  summary_ = {};
  worst_ = 0;
  work_ = {problem.start, problem.end};
  watch_.reset(problem.initial);
  stepper_.reset(problem);
  errors_.reset(problem, tolerance, stepper_.last_rates());
  switches_.reset(tolerance.relative);
}

bool AdaptiveSolver::begin_segment(double origin) {
  const bool at_start = summary_.steps == 0;
  stepper_.begin_segment(origin);
  controller_.begin_segment(*problem_, at_start);
  switches_.begin_segment();
  // A fractal weight is infinite at the start itself, so there it is taken inside the shortest step.
  summary_.failure = stepper_.cross_jump(at_start ? controller_.shortest_first() / 2 : stepper_.elapsed());
  if (summary_.failure && summary_.failure->kind == Failure::Kind::EndlessSwitching)
    summary_.failure->compartment = worst_;
  return !summary_.failure;
}

AdaptiveSolver::Ending AdaptiveSolver::run_segment(std::optional<double> breakpoint) {
  const Step& step = stepper_.step();
  const double end = breakpoint.value_or(problem_->end);
  const double length = end - step.origin;
  const double closes_at = breakpoint.value_or(std::numeric_limits<double>::infinity());
  const Ending ending = breakpoint ? Ending::Breakpoint : Ending::Finished;
  if (length <= kTimeRounding * std::abs(end) || length < kInstantShare * (problem_->end - problem_->start))
    return hand_on(closes_at) ? ending : Ending::Finished;

  double stop = 0;  // The offset of the next landmark, or of the end.
  double searched = step.origin;
  while (true) {
    while (stop < length && stop - step.offset <= kLandmarkSpacing * controller_.wanted()) {
      searched = system_->next_landmark(searched, end).value_or(end);
      stop = searched - step.origin;
    }
    const double room = stop - step.offset;
    if (!find_step(room)) return Ending::Finished;
    const double reached = step.length == room ? stop : step.offset + step.length;
    const bool complete = reached >= length;
    ++summary_.steps;
    if (!hand_on(complete ? std::optional(closes_at) : std::nullopt)) return Ending::Finished;
    advance(reached);
    if (complete) return ending;
    if (switches_.has_switched()) return Ending::Switch;
  }
}

// Tries steps no longer than `room` until one is good enough and passes no switch.
bool AdaptiveSolver::find_step(double room) {
  const Step& step = stepper_.step();
  bool rounding_measured = false;
  double fitted = 0;  // A length that ends on a switch, once one has been found.
  while (work_.allows(summary_.steps + summary_.rejected, step.time_at(0))) {
    const double length = fitted > 0 ? fitted : controller_.propose(room, stepper_.elapsed());
    const double ratio = attempt(length);
    if (controller_.accepts(length, ratio)) {
      fitted = switches_.shorter_length(step).value_or(0);
      if (fitted > 0) continue;
      controller_.after_success(length, ratio);
      return true;
    }
    ++summary_.rejected;
    fitted = 0;
    if (!std::exchange(rounding_measured, true)) stepper_.measure_rounding(step.time_at(0), errors_);
    controller_.after_failure(length, ratio);
    if (controller_.has_collapsed(step.offset) && !survive_collapse()) return false;
  }
  fail(Failure::Kind::TooManySteps);
  return false;
}

// Solves a step, and returns its error as a multiple of the tolerance.
double AdaptiveSolver::attempt(double length) {
  if (!stepper_.attempt(length, errors_)) return StepController::kUnsolved;
  const ErrorControl::Estimate estimate = errors_.estimate(stepper_.step());
  worst_ = estimate.compartment;
  return estimate.ratio;
}

// The steps have shrunk to nothing. Unless that is only a compartment running empty, this names the cause.
bool AdaptiveSolver::survive_collapse() {
  const Step& step = stepper_.step();
  const std::span<const Lanes> rates = stepper_.last_rates();
  if (errors_.relax_to_absolute(worst_, step.left[worst_], rates[worst_].last() * step.offset)) {
    controller_.recover(step.offset);
    return true;
  }
  const std::optional<LocalTerm::Pivot> pivot = stepper_.weakest_pivot();
  watch_.look_ahead(*system_, step);
  summary_.failure = watch_.diagnose(step, worst_, rates, pivot);
  return false;
}

bool AdaptiveSolver::hand_on(std::optional<double> closes_at) {
  Step step = stepper_.step();
  step.closes_at = closes_at;
  step.resolved = controller_.is_resolved_at(step.offset);
  return observer_->observe(step);
}

void AdaptiveSolver::advance(double offset) {
  const Step& step = stepper_.step();
  watch_.note_accepted(step);
  errors_.accept(step);
  stepper_.accept();
  // Steps that shrink may do so only because of rounding.
  if (controller_.is_shrinking(step.length) || errors_.noise_matters())
    stepper_.measure_rounding(step.time_at(1), errors_);
  stepper_.move_on(offset);
}

void AdaptiveSolver::fail(Failure::Kind kind) {
  summary_.failure = failure_at(stepper_.step(), kind, worst_);
}

}  // namespace fmodc
