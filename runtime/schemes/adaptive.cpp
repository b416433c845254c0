#include "runtime/schemes/adaptive.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/invariant.hpp"

namespace fmodc {
namespace {

// A segment shorter than this share of the run, as between t >= 0 and t > 0, is crossed without a step.
constexpr double kInstantShare = 1e-25;
// A landmark within this share of a step lies within rounding of the last one, and adds nothing.
constexpr double kLandmarkSpacing = 1e-9;
// A rate that cancels to exactly 0 fails no step, so rounding is also measured once in so many steps.
constexpr std::size_t kStepsBetweenRoundings = 24;
// A step may pass the limit for an unstable mode by so much, which is less than a level of the grid.
constexpr double kGrowthLeeway = 1.25;

}  // namespace

SolveSummary AdaptiveSolver::solve(const Problem& problem, const Tolerance& tolerance,
                                   StepObserver& observer) {
  begin(problem, tolerance, observer);
  const Step& step = stepper_.step();

  for (double origin = problem.start; begin_segment(origin);) {
    const std::optional<double> breakpoint = system_->pieces().next_breakpoint(origin, problem.end);
    const Ending ending = run_segment(breakpoint);
    if (ending == Ending::Finished) break;
    origin = ending == Ending::Switch ? std::min(origin + step.offset, problem.end) : *breakpoint;
    if (ending != Ending::Switch) continue;
    const std::size_t guard = switches_.reached()->guard;
    summary_.sensitive = summary_.sensitive || !system_->pieces().is_kink(guard);
    if (switches_.is_chattering(origin)) {
      fail(Failure::Kind::EndlessSwitching, guard);
      break;
    }
  }
  system_->pieces().release();
  summary_.coarse_rate = errors_.coarse_rate();
  summary_.lost_rise = underflow_.lost_rise();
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
  switches_.reset(problem, tolerance.relative);
  growth_.reset(problem, tolerance.relative);
  passage_.reset(problem.initial.size());
  underflow_.reset(problem);
}

bool AdaptiveSolver::begin_segment(double origin) {
  const bool at_start = summary_.steps == 0;
  stepper_.begin_segment(origin);
  controller_.begin_segment(*problem_, errors_.tolerance().relative, at_start);
  switches_.begin_segment();
  growth_.begin_segment();
  passage_.begin_segment();
  // A fractal weight is infinite at the start itself, so there it is taken inside the shortest step.
  summary_.failure = stepper_.cross_jump(at_start ? controller_.shortest_first() / 2 : stepper_.elapsed());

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
      searched = system_->pieces().next_landmark(searched, end).value_or(end);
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
    if (switches_.reached()) return Ending::Switch;
  }
}

// Tries steps no longer than `room` until one meets the tolerance, follows every unstable mode, and passes no
// switch or pulse.
bool AdaptiveSolver::find_step(double room) {
  const Step& step = stepper_.step();
  bool rounding_measured = false;
  double fitted = 0;  // A length that ends on a switch, once one has been found.
  while (work_.allows(summary_.steps + summary_.rejected, step.time_at(0))) {
    const double length = fitted > 0 ? fitted : controller_.propose(room, stepper_.elapsed());
    const double ratio = attempt(length);
    if (controller_.accepts(length, ratio)) {
      const double longest = growth_.longest_step(step, stepper_.stages());
      if (length > kGrowthLeeway * longest && step.time_at(0) + longest > step.time_at(0)) {
        summary_.sensitive = true;
        ++summary_.rejected;
        fitted = 0;
        controller_.limit_to(longest);
        continue;
      }
      fitted = switches_.shorter_length(step, errors_).value_or(0);
      if (fitted > 0) continue;
      controller_.after_success(length, ratio);
      summary_.sensitive = summary_.sensitive || controller_.wanted() > longest;
      controller_.limit_to(std::max(longest, length));
      return true;
    }
    ++summary_.rejected;
    fitted = 0;
    if (!std::exchange(rounding_measured, true)) stepper_.measure_rounding(step.time_at(0), errors_);
    controller_.after_failure(length, ratio);
    if (controller_.has_collapsed(step.offset) && !survive_collapse()) return false;
  }
  const std::optional<std::size_t> guard = switches_.busiest_guard(summary_.steps + summary_.rejected);
  fail(guard ? Failure::Kind::EndlessSwitching : Failure::Kind::TooManySteps, guard.value_or(0));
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
  if (switches_.reached()) step.overshoot = switches_.reached()->overshoot;
  step.resolved = controller_.is_resolved_at(step.offset);
  return observer_->observe(step);
}

void AdaptiveSolver::advance(double offset) {
  const Step& step = stepper_.step();
  watch_.note_accepted(step);
  errors_.accept(step);
  summary_.sensitive =
      summary_.sensitive || growth_.has_magnified_errors(step, stepper_.stages()) || passage_.has_ended(step);
  const std::span<const std::size_t> emptied = underflow_.note_accepted(step);
  stepper_.accept();
  for (const std::size_t compartment : emptied) {
    stepper_.empty(compartment);
    errors_.note_emptied(compartment);
  }
  // Steps that shrink may do so only because of rounding.
  if (controller_.is_shrinking(step.length) || errors_.noise_matters()) {
    stepper_.measure_rounding(step.time_at(1), errors_);
  } else if (summary_.steps % kStepsBetweenRoundings == 1) {
    stepper_.inspect_rounding(step.time_at(1), errors_);
  }
  stepper_.move_on(offset);
}

void AdaptiveSolver::fail(Failure::Kind kind, std::size_t guard) {
  summary_.failure = failure_at(stepper_.step(), kind, worst_);
  summary_.failure->guard = guard;
}

}  // namespace fmodc
