#include "runtime/schemes/error_control.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// A compartment that starts empty grows like a power of t, which no step resolves in relative terms. Until it
// reaches this share of the smallest initial value, its error is measured against the size that longer
// attempts show it will reach, up to that amount.
constexpr double kSeedShare = 1e-6;
// Following it from below this share of the seed would cost a step for every factor of ten, in each
// compartment of a long chain.
constexpr double kLeastSeedShare = 1e-24;

// The estimate belongs to a polynomial of lower degree than the one used. On the reference cases it
// overstates the error of a whole run some 70 times or more, so part of that margin is spent.
constexpr double kCaution = 8;

// On the first step after a breakpoint y is not smooth, and the estimate can be too low.
constexpr double kFirstStepCaution = 0.25;
// For a smooth y, the miss at the left end is about this many times the last coefficient.
constexpr double kMissOverCoefficient = 4;
// The estimate sums eight stage values with large weights, and so magnifies the errors that the floor allows.
constexpr double kFloorMagnification = 4;

// The seed when everything starts empty and at rest: far below any unit in use.
constexpr double kSeedOfNothing = 1e-40;
// The rounding error of a stage value among the subnormal numbers.
constexpr double kSmallestFloor = 1024 * std::numeric_limits<double>::denorm_min();
// A value that is stored, or read from a step's polynomial, is good to this share.
constexpr double kStoredRounding = 2 * kEpsilon;
// The rounding error of a stage value, which is a sum over the stages and the modes.
constexpr double kStageRounding = 16 * kEpsilon;
// A rate's rounding error is measured at one point only, and may be larger at the stages.
constexpr double kNoiseMargin = 8;
// Rounding is measured again for as long as it takes more than this share of the tolerance.
constexpr double kNoticeableNoise = 1e-3;

// A compartment is all but empty below this share of its peak. It is at rest if its rate, kept up for as long
// again as the segment has lasted, would move it by less than the second share.
constexpr double kEmptyShare = 1e-12;
constexpr double kRestingShare = 0.1;

}  // namespace

void ErrorControl::reset(const Problem& problem, const Tolerance& tolerance,
                         std::span<const Lanes> initial_rates) {
  tolerance_ = tolerance;
  const std::size_t size = problem.initial.size();
  peak_.resize(size);
  extinct_share_.assign(size, 0);
  foreseen_.assign(size, 0);
  span_ = problem.end - problem.start;
  coarsest_ = 1;
  coarse_rate_.reset();
  has_modes_.resize(size);
  floor_.resize(size);
  noise_.resize(size);
  moved_.resize(size);
  direct_noise_.assign(size, 0);
  has_noise_ = noise_matters_ = false;
  double smallest = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < size; ++i) {
    peak_[i] = std::abs(problem.initial[i]);
    has_modes_[i] = problem.operators[i].k != 1;
    const double scale =
        peak_[i] > 0 ? peak_[i] : std::abs(initial_rates[i][0]) * std::min(1.0, problem.end - problem.start);
    if (scale > 0) smallest = std::min(smallest, scale);
  }
  seed_ = std::isfinite(smallest) ? kSeedShare * smallest : kSeedOfNothing;
}

// Below this size the compartment is held to an absolute error.
double ErrorControl::least_size(std::size_t compartment) const {
  const double extinct = extinct_share_[compartment] * peak_[compartment];
  if (peak_[compartment] >= seed_) return extinct;
  const bool on_its_way =
      foreseen_[compartment] > peak_[compartment] || peak_[compartment] < kLeastSeedShare * seed_;
  return on_its_way ? std::clamp(foreseen_[compartment], kLeastSeedShare * seed_, seed_) : extinct;
}

// The memory is a sum that can cancel down from the compartment's largest value.
double ErrorControl::value_rounding(std::size_t compartment, double size) const {
  return kStoredRounding * (size + (has_modes_[compartment] ? peak_[compartment] : 0));
}

StageSolver::Accuracy ErrorControl::accuracy(const StageSolver& stages, std::span<const Lanes> past) {
  noise_matters_ = false;
  for (std::size_t i = 0; i < moved_.size() && has_noise_; ++i) moved_[i] = noise_[i] * stages.sensitivity(i);
  for (std::size_t i = 0; i < floor_.size(); ++i) {
    const double size = std::abs(past[i].last());

    floor_[i] = tolerance_.absolute.value_or(tolerance_.relative * least_size(i)) + kSmallestFloor;
    // The memory is a sum that can cancel down from the compartment's largest value.
    floor_[i] += kStageRounding * (size + (has_modes_[i] ? peak_[i] : 0));
    if (!has_noise_) continue;
    // A compartment that is fed by a noisy one is noisy too.
    const double inherited = coarse_rate_ ? stages.inherited(i, moved_) * stages.sensitivity(i) : 0;
    const double noise = kNoiseMargin * (moved_[i] + inherited + direct_noise_[i]);
    noise_matters_ = noise_matters_ || noise > kNoticeableNoise * tolerance_.relative * size + floor_[i];
    floor_[i] += noise;
  }
  return {tolerance_.relative, floor_};
}

// The estimate is the last Legendre coefficient of y. The polynomial's miss at the left end, where it has no
// stage, guards against that coefficient vanishing by chance and against a fast change before the first
// stage.
ErrorControl::Estimate ErrorControl::estimate(const Step& step) {
  for (std::size_t i = 0; i < floor_.size(); ++i) {
    if (peak_[i] < seed_) foreseen_[i] = std::max(foreseen_[i], std::abs(step.stages[i].last()));
  }
  const radau::Tables& tables = radau::tables();
  const double caution = step.offset > 0 ? kCaution : kFirstStepCaution;
  return vectorized([&] {
    Estimate worst;
    for (std::size_t i = 0; i < floor_.size(); ++i) {
      const Lanes change = step.stages[i] - step.left[i];
      const double error = std::max(std::abs(sum_of(tables.last_coefficient * change)),
                                    std::abs(sum_of(tables.at_zero * change)) / kMissOverCoefficient);
      const double ratio = error / (caution * tolerance_.relative * largest_magnitude(step.stages[i]) +
                                    kFloorMagnification * floor_[i]);
      if (ratio > worst.ratio) worst = {ratio, i};
    }
    return worst;
  });
}

void ErrorControl::accept(const Step& step) {
  for (std::size_t i = 0; i < peak_.size(); ++i)
    peak_[i] = std::max(peak_[i], std::abs(step.stages[i].last()));
  has_noise_ = false;
}

void ErrorControl::note_noise(const StageSolver& stages, double t, std::span<const double> y,
                              std::span<const Lanes> rates) {
  for (std::size_t i = 0; i < y.size(); ++i) {
    // An error in a rate adds up until the compartment forgets it, or else for the whole run.
    const double turnover = std::abs(y[i]) * (std::abs(stages.own_derivative(i)) + 1 / span_);
    const double allowed =
        tolerance_.relative * std::max(std::abs(rates[i].last()), turnover) + kSmallestNormal;
    if (!std::isfinite(allowed) || noise_[i] <= coarsest_ * allowed) continue;
    coarsest_ = noise_[i] / allowed;
    coarse_rate_ = {i, t, {y.begin(), y.end()}};
  }
}

bool ErrorControl::relax_to_absolute(std::size_t compartment, double value, double change) {
  const double peak = peak_[compartment];
  if (extinct_share_[compartment] == kSeedShare || std::abs(value) > kEmptyShare * peak ||
      !(std::abs(change) < kRestingShare * peak))
    return false;
  extinct_share_[compartment] = kSeedShare;
  return true;
}

}  // namespace fmodc
