#include "runtime/schemes/adaptive.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/limits.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"
#include "runtime/schemes/switch_locator.hpp"

namespace fmodc {
namespace {

constexpr double kRoundoff = 4 * std::numeric_limits<double>::epsilon();
constexpr double kUnsolved = std::numeric_limits<double>::infinity();
constexpr double kShortestStep = 0x1p-900;

void broadcast(std::span<const double> values, std::span<Lanes> lanes) {
  for (std::size_t i = 0; i < values.size(); ++i) lanes[i] = Lanes::all(values[i]);
}

}  // namespace

AdaptiveSolver::AdaptiveSolver(System& system)
    : system_(&system), plan_(system.pattern()), stages_(system, plan_), local_term_(system, plan_) {
  for (auto* values : {&left_, &gain_, &local_}) values->resize(plan_.rows.size());
  for (auto* lanes : {&past_, &y_, &g_, &last_y_, &last_g_, &scratch_}) lanes->resize(plan_.rows.size());
}

SolveSummary AdaptiveSolver::solve(const Problem& problem, const Tolerance& tolerance,
                                   StepObserver& observer) {
  observer_ = &observer;
  begin(problem, tolerance);
  int quick_switches = 0;
  while (begin_segment()) {
    const std::optional<double> breakpoint = system_->next_breakpoint(step_.origin, problem.end);
    const Ending ending = run_segment(breakpoint);
    if (ending == Ending::Finished) break;
    const bool quick = ending == Ending::Switch && step_.offset < 1e-7 * (problem.end - problem.start);
    quick_switches = quick ? quick_switches + 1 : 0;
    if (quick_switches > 30) {
      fail(Failure::Kind::EndlessSwitching, worst_);
      break;
    }
    step_.origin =
        ending == Ending::Switch ? std::min(step_.origin + step_.offset, problem.end) : *breakpoint;
  }
  system_->release_switches();
  return std::move(summary_);
}

void AdaptiveSolver::begin(const Problem& problem, const Tolerance& tolerance) {
  problem_ = &problem;
  summary_ = {};
  relative_tolerance_ = tolerance.relative;
  left_ = problem.initial;
  std::ranges::fill(local_, 0);
  step_ = {.origin = problem.start, .closes_at = {}, .left = left_, .stages = y_};
  progress_mark_ = problem.start;
  checked_at_ = 0;
  remeasure_ = false;
  switch_grace_ = 0;
  worst_ = 0;
  has_local_term_ = std::ranges::any_of(problem.operators, [](const Operator& op) { return op.a > 0; });
  fractal_ = std::ranges::any_of(problem.operators, [](const Operator& op) { return op.theta < 1; });
  history_.reset(problem);
  stages_.reset(problem);
  watch_.reset(left_);
  broadcast(left_, y_);
  system_->rates(Lanes::all(problem.start), y_, last_g_, 1);
  errors_.reset(problem, tolerance, last_g_);
}

// The error of a first step of length h is felt at a later time t in proportion to (h / t)^theta or less.
double AdaptiveSolver::shortest_first_step() {
  const bool at_start = summary_.steps == 0;
  double theta = 1;
  double shortest = kShortestStep;
  layer_ = Layer::Smooth;
  layer_power_ = 4;
  for (const Operator& op : problem_->operators) {
    const double own_theta = at_start ? op.theta : 1;
    theta = std::min(theta, own_theta);
    if (op.k != 1 || own_theta < 1) {
      layer_ = std::max(layer_, Layer::Power);
      layer_power_ = std::min(layer_power_, op.k + own_theta - 1);
    }
    if (op.a == 0 || own_theta == 1) continue;
    // Here a w grows without bound towards the start, and multiplies the rounding error of f. Stop at a w =
    // 1e6.
    layer_ = Layer::Unbounded;
    layer_power_ = 0;
    shortest = std::max(shortest, std::pow(1e6 / (op.a * op.theta), 1 / (op.theta - 1)));
  }
  const double span = problem_->end - problem_->start;
  return std::clamp(span * std::exp2(layer_ == Layer::Smooth ? -200 : -64 / theta),
                    std::min(shortest, span * 0x1p-40), span);
}

void AdaptiveSolver::set_gain(double elapsed) {
  for (std::size_t i = 0; i < gain_.size(); ++i) {
    const Operator& op = problem_->operators[i];
    gain_[i] = op.theta == 1 ? op.a : op.a * op.theta * std::pow(elapsed, op.theta - 1);
  }
}

bool AdaptiveSolver::begin_segment() {
  step_.offset = step_.length = last_length_ = unresolved_until_ = switch_resolution_ = 0;
  switched_ = false;
  controller_.restart();
  shortest_first_ = shortest_first_step();
  wanted_ = layer_ == Layer::Unbounded ? shortest_first_
                                       : (problem_->end - problem_->start) * (fractal_ ? 0x1p-32 : 0x1p-12);
  set_gain(summary_.steps == 0 ? shortest_first_ / 2 : step_.origin - problem_->start);
  return cross_jump();
}

// Settles the conditions in f, and y after any jump. The jump may itself change a condition.
bool AdaptiveSolver::cross_jump() {
  const Lanes time = Lanes::all(step_.origin);
  for (int round = 0; round < 10; ++round) {
    broadcast(left_, y_);
    system_->hold_switches(time, y_);
    if (!has_local_term_) return true;
    system_->rates(time, y_, g_, kLanes);
    watch_.note_undefined(time, y_, g_);
    if (!std::ranges::all_of(g_, [](const Lanes& rate) { return all_finite(rate); })) {
      summary_.failure = watch_.diagnose(step_, 0, last_g_, std::nullopt);
      return false;
    }
    if (!local_term_.jump(step_.origin, gain_, left_, local_)) {
      fail(Failure::Kind::SingularLocalTerm, local_term_.weakest_pivot(step_.origin, gain_, left_).row);
      return false;
    }
    broadcast(left_, y_);
    if (!system_->has_state_switches() || system_->first_switched_lane(time, y_) == kLanes) return true;
  }
  fail(Failure::Kind::EndlessSwitching, worst_);
  return false;
}

AdaptiveSolver::Ending AdaptiveSolver::run_segment(std::optional<double> breakpoint) {
  const double end = breakpoint.value_or(problem_->end);
  const double length = end - step_.origin;
  const double closes_at = breakpoint.value_or(std::numeric_limits<double>::infinity());
  const Ending ending = breakpoint ? Ending::Breakpoint : Ending::Finished;
  if (length <= kRoundoff * std::abs(end) || length < 1e-25 * (problem_->end - problem_->start)) {
    step_.closes_at = closes_at;
    return observer_->observe(step_) ? ending : Ending::Finished;
  }
  double stop = 0;
  double searched = step_.origin;
  while (true) {
    // A landmark that lies within rounding of the last one adds nothing.
    while (stop < length && stop - step_.offset <= 1e-9 * wanted_) {
      const std::optional<double> landmark = system_->next_landmark(searched, end);
      searched = landmark.value_or(end);
      stop = searched - step_.origin;
    }
    const double room = stop - step_.offset;
    if (!find_step(room)) return Ending::Finished;
    const double reached = step_.length == room ? stop : step_.offset + step_.length;
    const bool complete = reached >= length;
    step_.closes_at = complete ? std::optional(closes_at) : std::nullopt;
    if (!accept()) return Ending::Finished;
    step_.offset = reached;
    if (complete) return ending;
    if (switched_) return Ending::Switch;
  }
}

// Tries steps no longer than `room` until one is good enough.
bool AdaptiveSolver::find_step(double room) {
  const bool first = step_.offset == 0;
  bool rounding_measured = false;
  std::optional<double> exact;
  while (within_work_limit()) {
    // A fractal weight is singular at the start even where y hardly shows it, as above order 1.
    if (fractal_ && summary_.steps > 0)
      wanted_ = std::min(wanted_, 1.5 * (step_.origin - problem_->start + step_.offset));
    const double on_grid = grid_value(grid_level(wanted_));
    const double length = exact.value_or(room <= 1.1 * on_grid ? room : on_grid);
    const double ratio = attempt(length);
    const bool forced = first && ratio > 1 && ratio < kUnsolved && length <= shortest_first_;
    if (ratio <= 1 || forced) {
      if (forced) unresolved_until_ = 0x1p20 * length;
      if (cut_at_switch()) {
        exact = step_.length;
        continue;
      }
      // A step cut short by a stop says little about the next.
      if (length >= on_grid) wanted_ = forced ? 1.01 * length : controller_.after_success(length, ratio);
      if (length < on_grid) controller_.restart();
      remeasure_ = wanted_ < 0.7 * length;
      return true;
    }
    ++summary_.rejected;
    exact.reset();
    if (!std::exchange(rounding_measured, true)) measure_noise(step_.time_at(0));
    wanted_ = controller_.after_failure(length, ratio == kUnsolved ? 100 : ratio);
    if (first && length > shortest_first_) {
      const double shrink =
          ratio == kUnsolved ? 0.01 : std::pow(2 * ratio, -1 / std::max(layer_power_, 0.01));
      wanted_ = std::max(shrink * length, shortest_first_);
    }
    if (wanted_ < std::max(kRoundoff * step_.offset, std::max(kShortestStep, 1e-30 * shortest_first_))) {
      if (errors_.relax_to_absolute(worst_, left_[worst_], last_g_[worst_].last() * step_.offset)) {
        wanted_ = 1e3 * kRoundoff * step_.offset;
        continue;
      }
      fail_with_diagnosis();
      return false;
    }
  }
  return false;
}

// Solves a step, and returns its error as a multiple of the tolerance.
double AdaptiveSolver::attempt(double length) {
  step_.length = length;
  const Lanes times = step_.origin + (step_.offset + length * radau::kNodes);
  history_.set_step(length);
  history_.recall(past_);
  stages_.set_step(times, step_.origin - problem_->start + step_.offset, length);
  const StageSolver::Accuracy accuracy = errors_.accuracy(stages_, past_);
  // An extrapolated guess saves iterations, but can leave the domain of f where a constant one does not.
  for (bool extrapolate = length <= 3 * last_length_;; extrapolate = false) {
    predict(length, extrapolate);
    const StageSolver::Outcome outcome = stages_.solve(past_, accuracy, y_, g_);
    if (outcome == StageSolver::Outcome::Converged) break;
    if (outcome == StageSolver::Outcome::NotANumber) watch_.note_undefined(times, y_, g_);
    if (!extrapolate) return kUnsolved;
  }
  const ErrorControl::Estimate estimate = errors_.estimate(step_);
  worst_ = estimate.compartment;
  return estimate.ratio;
}

void AdaptiveSolver::predict(double length, bool extrapolate) {
  if (layer_ == Layer::Unbounded && step_.offset == 0) return predict_from_local_term();
  if (!extrapolate) return broadcast(left_, y_);
  constexpr std::size_t kDegree = 6;
  const StageMatrix& taylor = radau::tables().taylor_at_end;
  vectorized([&] {
    const Lanes x = (length / last_length_) * radau::kNodes;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      const Lanes coefficients = taylor * (last_y_[i] - left_[i]);
      Lanes sum = coefficients[kDegree] * x;
      for (std::size_t n = kDegree - 1; n > 0; --n) sum = (coefficients[n] + sum) * x;
      y_[i] = left_[i] + sum;
    }
  });
}

// On the first step of a fractal operator with a local term, a w differs severalfold between the stages
// however short the step is. The memory is negligible there, so each stage is a jump of its own.
void AdaptiveSolver::predict_from_local_term() {
  std::vector<double> y = left_;
  std::vector<double> local = local_;
  for (std::size_t lane = kLanes; lane-- > 0;) {
    for (std::size_t i = 0; i < y.size(); ++i) gain_[i] = problem_->operators[i].a * stages_.weight(i)[lane];
    local_term_.jump(step_.origin, gain_, y, local);
    for (std::size_t i = 0; i < y.size(); ++i) y_[i].set(lane, y[i]);
  }
}

// Shortens a step on which a condition on the state changes, so that it ends just past the change. Returns
// false once there is nothing to shorten.
bool AdaptiveSolver::cut_at_switch() {
  if (!system_->has_state_switches() || step_.offset + step_.length < switch_grace_) return false;
  const std::optional<double> fraction =
      locate_switch(*system_, step_, std::max(0.0, (switch_grace_ - step_.offset) / step_.length), scratch_);
  if (!fraction) return false;
  if (switch_resolution_ == 0) {
    switch_resolution_ =
        std::max(1e-3 * relative_tolerance_ * step_.length, 4 * kRoundoff * (step_.offset + step_.length));
  }
  switched_ = (1 - *fraction) * step_.length <= 2 * switch_resolution_;
  if (switched_) switch_grace_ = 100 * switch_resolution_;
  if (!switched_) step_.length = *fraction * step_.length + switch_resolution_;
  return !switched_;
}

bool AdaptiveSolver::accept() {
  ++summary_.steps;
  step_.resolved = step_.offset >= unresolved_until_;
  if (!observer_->observe(step_)) return false;
  history_.advance(g_);
  watch_.note_accepted(step_);
  errors_.accept(step_);

  for (std::size_t i = 0; i < left_.size(); ++i) {
    left_[i] = y_[i].last();
    local_[i] = problem_->operators[i].a * g_[i].last();
  }
  if (std::exchange(remeasure_, false) || errors_.noise_matters()) measure_noise(step_.time_at(1));
  last_length_ = step_.length;
  last_y_.swap(y_);
  last_g_.swap(g_);
  step_.stages = y_;
  return true;
}

// At the last accepted state: the iterates of a failed step can be wild.
void AdaptiveSolver::measure_noise(double t) {
  broadcast(left_, scratch_);
  system_->rates(Lanes::all(t), scratch_, past_, kLanes);
  system_->rounding_errors(errors_.rate_noise());
  if (!has_local_term_) return;
  // The local term passes one compartment's noise on to the others at once, however short the step.
  set_gain(
      std::max(t - problem_->start, step_.offset + step_.length * (step_.offset > 0 ? 0 : radau::kNodes[0])));
  local_term_.spread(t, gain_, left_, errors_.rate_noise(), errors_.local_noise());
}

// Stops at the limit, or as soon as the pace shows that a hundred times the limit would not do.
bool AdaptiveSolver::within_work_limit() {
  constexpr std::size_t kInterval = 20'000;
  const std::size_t attempts = summary_.steps + summary_.rejected;
  if (attempts == 0 || attempts % kInterval != 0 || attempts == checked_at_) return true;
  checked_at_ = attempts;
  const double now = step_.time_at(0);
  const double needed = kInterval * (problem_->end - now) / (now - std::exchange(progress_mark_, now));
  if (attempts < limits::kAdaptiveSteps && needed < 100.0 * limits::kAdaptiveSteps) return true;
  fail(Failure::Kind::TooManySteps, worst_);
  return false;
}

void AdaptiveSolver::fail(Failure::Kind kind, std::size_t compartment) {
  summary_.failure = {kind, step_.time_at(0), compartment, left_, step_.time_at(0)};
}

void AdaptiveSolver::fail_with_diagnosis() {
  std::optional<LocalTerm::Pivot> pivot;
  if (has_local_term_) {
    set_gain(step_.origin - problem_->start + step_.offset + step_.length);
    pivot = local_term_.weakest_pivot(step_.time_at(0), gain_, left_);
  }
  watch_.look_ahead(*system_, step_, y_, g_);
  summary_.failure = watch_.diagnose(step_, worst_, last_g_, pivot);
}

std::optional<std::vector<double>> AdaptiveSolver::value_after_start(const Problem& problem) {
  begin(problem, {});
  // With a fractal dimension a w is infinite at the start. The limit, if any, is where ever larger ones
  // agree.
  const auto jump_with = [&](double fractal_weight) {
    for (std::size_t i = 0; i < gain_.size(); ++i) {
      gain_[i] = problem.operators[i].a * (problem.operators[i].theta < 1 ? fractal_weight : 1);
    }
    return cross_jump();
  };
  const bool fractal =
      std::ranges::any_of(problem.operators, [](const Operator& op) { return op.a > 0 && op.theta < 1; });
  bool found = jump_with(1e8);
  const std::vector<double> coarse = left_;
  if (found && fractal) found = jump_with(1e9);
  system_->release_switches();
  if (!found) return std::nullopt;
  std::vector<double> limit = left_;
  for (std::size_t i = 0; i < limit.size() && fractal; ++i) {
    const double scale = std::max(std::abs(problem.initial[i]), std::abs(limit[i]));
    if (std::abs(limit[i] - coarse[i]) > 1e-4 * scale && std::abs(limit[i]) > std::abs(coarse[i]))
      return std::nullopt;
    // The error falls as 1 / w.
    limit[i] = std::abs(limit[i]) < std::abs(coarse[i]) / 2 ? 0 : limit[i] + (limit[i] - coarse[i]) / 9;
  }
  return limit;
}

}  // namespace fmodc
