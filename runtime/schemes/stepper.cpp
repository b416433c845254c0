#include "runtime/schemes/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/invariant.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

// A jump can change a condition, which makes another jump. A longer chain than this is a cycle.
constexpr int kMostChainedJumps = 10;
// The last step's polynomial is a useful guess for up to this many of its own lengths.
constexpr double kFurthestExtrapolation = 3;
// The highest coefficient is mostly error, which extrapolation would magnify.
constexpr std::size_t kPredictorDegree = 6;
// Unless it is all but singular, the local term magnifies noise by less than this. Finding out how much is
// slow.
constexpr double kLocalMagnification = 30;

void broadcast(std::span<const double> values, std::span<Lanes> lanes) {
  for (std::size_t i = 0; i < values.size(); ++i) lanes[i] = Lanes::all(values[i]);
}

bool are_finite(std::span<const Lanes> values) {
  return std::ranges::all_of(values, [](const Lanes& value) { return all_finite(value); });
}

}  // namespace

Stepper::Stepper(System& system, BreakdownWatch& watch)
    : system_(&system),
      watch_(&watch),
      plan_(system.pattern()),
      stages_(system, plan_),
      local_term_(system, plan_) {
  for (auto* values : {&left_, &gain_, &local_}) values->resize(plan_.rows.size());
  for (auto* lanes : {&past_, &y_, &g_, &last_y_, &last_g_, &scratch_}) lanes->resize(plan_.rows.size());
}

void Stepper::reset(const Problem& problem) {
  FMODC_INVARIANT(problem.initial.size() == left_.size() && problem.operators.size() == left_.size(),
                  "a problem has a value and an operator for each of the system's compartments");
  problem_ = &problem;
  left_ = problem.initial;
  std::ranges::fill(local_, 0);
  step_ = {.origin = problem.start, .closes_at = {}, .left = left_, .stages = y_};
  has_local_term_ = std::ranges::any_of(problem.operators, [](const Operator& op) { return op.a > 0; });
  has_unbounded_gain_ = std::ranges::any_of(problem.operators, has_unbounded_gain);
  history_.reset(problem);
  stages_.reset(problem);
  broadcast(left_, y_);
  system_->rates(Lanes::all(problem.start), y_, last_g_, 1);
}

std::span<const double> Stepper::gain_at(double elapsed) {
  for (std::size_t i = 0; i < gain_.size(); ++i) {
    const Operator& op = problem_->operators[i];
    gain_[i] = op.theta == 1 ? op.a : op.a * op.theta * std::pow(elapsed, op.theta - 1);
  }
  return gain_;
}

void Stepper::begin_segment(double origin) {
  FMODC_INVARIANT(origin >= step_.origin, "segments follow each other in time");
  step_.origin = origin;
  step_.offset = step_.length = last_length_ = 0;
}

std::optional<Failure> Stepper::cross_jump(double elapsed) { return cross_jump(gain_at(elapsed)); }

std::optional<Failure> Stepper::cross_jump(std::span<const double> gain) {
  const Lanes time = Lanes::all(step_.origin);
  Piecewise& pieces = system_->pieces();
  std::optional<std::size_t> flipped;
  for (int round = 0; has_local_term_; ++round) {
    if (round == kMostChainedJumps) {
      Failure failure = failure_at(step_, Failure::Kind::EndlessSwitching, 0);
      failure.guard = flipped.value_or(0);
      return failure;
    }
    // A jump is long, and may pass any number of kinks.
    broadcast(left_, y_);
    pieces.hold(Piecewise::Hold::Jumps, time, y_);
    system_->rates(time, y_, g_, kLanes);
    watch_->note_undefined(time, y_, g_);
    if (!are_finite(g_)) return watch_->diagnose(step_, 0, last_g_, std::nullopt);
    if (!local_term_.jump(step_.origin, gain, left_, local_)) {
      return failure_at(step_, Failure::Kind::SingularLocalTerm,
                        local_term_.weakest_pivot(step_.origin, gain, left_).row);
    }
    flipped = wrong_guard();
    if (!flipped) break;
  }
  broadcast(left_, y_);
  pieces.hold(Piecewise::Hold::JumpsAndKinks, time, y_);
  return std::nullopt;
}

// The guard of a jump whose held value is wrong at the segment's origin.
std::optional<std::size_t> Stepper::wrong_guard() {
  Piecewise& pieces = system_->pieces();
  broadcast(left_, y_);
  const std::span<const Lanes> margins = pieces.margins(Lanes::all(step_.origin), y_);
  for (std::size_t guard = 0; guard < margins.size(); ++guard) {
    if (margins[guard][0] < 0 && !pieces.is_kink(guard)) return guard;
  }
  return std::nullopt;
}

bool Stepper::attempt(double length, ErrorControl& errors) {
  FMODC_INVARIANT(length > 0 && std::isfinite(length), "a step goes forwards");
  step_.length = length;
  const Lanes times = step_.origin + (step_.offset + length * radau::kNodes);
  history_.set_step(length);
  history_.recall(past_);
  stages_.set_step(times, elapsed(), length);
  const StageSolver::Accuracy accuracy = errors.accuracy(stages_, past_);
  // An extrapolated guess saves iterations, but can leave the domain of f where a constant one does not.
  for (bool extrapolate = length <= kFurthestExtrapolation * last_length_;; extrapolate = false) {
    predict(extrapolate);
    const StageSolver::Outcome outcome = stages_.solve(past_, accuracy, y_, g_);
    if (outcome == StageSolver::Outcome::Converged) return true;
    if (outcome == StageSolver::Outcome::NotANumber) watch_->note_undefined(times, y_, g_);
    if (!extrapolate) return false;
  }
}

void Stepper::predict(bool extrapolate) {
  if (has_unbounded_gain_) return predict_from_local_term();
  if (!extrapolate) return broadcast(left_, y_);
  const StageMatrix& taylor = radau::tables().taylor_at_end;
  vectorized([&] {
    const Lanes x = (step_.length / last_length_) * radau::kNodes;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      const Lanes coefficients = taylor * (last_y_[i] - left_[i]);
      Lanes sum = coefficients[kPredictorDegree] * x;
      for (std::size_t n = kPredictorDegree - 1; n > 0; --n) sum = (coefficients[n] + sum) * x;
      y_[i] = left_[i] + sum;
    }
  });
}

// On the first step of a fractal operator with a local term, a w differs severalfold between the stages
// however short the step is. The memory is negligible there, so each stage is a jump of its own.
void Stepper::predict_from_local_term() {
  std::vector<double> y = left_;
  std::vector<double> local = local_;
  for (std::size_t lane = kLanes; lane-- > 0;) {
    for (std::size_t i = 0; i < y.size(); ++i) gain_[i] = problem_->operators[i].a * stages_.weight(i)[lane];
    local_term_.jump(step_.origin, gain_, y, local);
    for (std::size_t i = 0; i < y.size(); ++i) y_[i].set(lane, y[i]);
  }
}

void Stepper::accept() {
  FMODC_INVARIANT(are_finite(y_), "only a converged step is accepted");
  history_.advance(g_);
  for (std::size_t i = 0; i < left_.size(); ++i) {
    left_[i] = y_[i].last();
    local_[i] = problem_->operators[i].a * g_[i].last();
  }
  has_unbounded_gain_ = false;
}

void Stepper::empty(std::size_t compartment) {
  FMODC_INVARIANT(problem_->operators[compartment].k == 1, "a memory cannot be emptied");
  history_.clear(compartment);
  left_[compartment] = local_[compartment] = 0;
  y_[compartment] = Lanes{};
}

void Stepper::move_on(double offset) {
  FMODC_INVARIANT(offset >= step_.offset, "the solution never goes back");
  last_length_ = step_.length;
  last_y_.swap(y_);
  last_g_.swap(g_);
  step_.stages = y_;
  step_.offset = offset;
}

void Stepper::inspect_rounding(double t, ErrorControl& errors) {
  broadcast(left_, scratch_);
  system_->rates(Lanes::all(t), scratch_, past_, kLanes);
  system_->rounding_errors(errors.rate_noise());
  errors.note_noise(stages_, t, left_, past_);
}

void Stepper::measure_rounding(double t, ErrorControl& errors) {
  inspect_rounding(t, errors);
  errors.allow_for_noise();
  const std::span<double> at_once = errors.direct_noise();
  std::ranges::fill(at_once, 0);
  if (has_local_term_) {
    // The local term passes one compartment's noise on to the others, however short the step.
    const double first_stage = step_.offset + step_.length * (step_.offset > 0 ? 0 : radau::kNodes[0]);
    const std::span<const double> gain = gain_at(std::max(t - problem_->start, first_stage));
    double largest = 0;
    double finest = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < gain.size(); ++i) {
      largest = std::max(largest, gain[i] * errors.rate_noise()[i]);
      finest = std::min(finest, errors.tolerance().relative * std::abs(left_[i]));
    }
    if (kLocalMagnification * largest >= finest)
      local_term_.spread(t, gain, left_, errors.rate_noise(), at_once);
  }
  for (std::size_t i = 0; i < at_once.size(); ++i) at_once[i] += history_.error(i);
}

std::optional<LocalTerm::Pivot> Stepper::weakest_pivot() {
  if (!has_local_term_) return std::nullopt;
  return local_term_.weakest_pivot(step_.time_at(0), gain_at(elapsed() + step_.length), left_);
}

}  // namespace fmodc
