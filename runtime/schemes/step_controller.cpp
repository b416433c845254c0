#include "runtime/schemes/step_controller.hpp"

#include <algorithm>
#include <cmath>

#include "base/invariant.hpp"
#include "runtime/schemes/mode_weights.hpp"
#include "runtime/schemes/step.hpp"
#include "runtime/schemes/tolerance.hpp"

namespace fmodc {
namespace {

// The error estimate is a coefficient of degree 7, so it grows like the length to this power.
constexpr double kEstimateOrder = 7;
// A smaller ratio is mostly rounding, and tells nothing of how long a step could be.
constexpr double kLeastTellingRatio = 1e-9;
// Aiming a little short is cheaper than the rejections that it saves.
constexpr double kSafety = 0.95;
// Two levels of the grid, with a margin so that rounding down to the grid does not lose one.
constexpr double kMostGrowth = 2.01;
// The same margin, for repeating a length.
constexpr double kSameLevel = 1.01;
// The trend of two noisy estimates is followed only this far.
constexpr double kLeastTrend = 0.5;
constexpr double kMostTrend = 1.5;
// A rejection must shorten the step, but one wild estimate must not wipe it out.
constexpr double kDeepestCut = 0.1;
constexpr double kShallowestCut = 0.9;
// A failure of Newton's method counts as this ratio, which about halves the step.
constexpr double kRatioIfUnsolved = 100;
// Stretching a step by this much to reach a stop is better than leaving a sliver.
constexpr double kMostStretch = 1.1;
// Just below one level of the grid, which is an ordinary change.
constexpr double kMarkedShrinking = 0.7;
// A fractal weight is singular at the start even where y hardly shows it, as above order 1. A polynomial
// follows it on a step of up to this many times the distance from there.
constexpr double kLongestOverElapsed = 1.5;

// The first attempt, as a share of the run. A guess that is too long costs one or two rejections.
constexpr double kFirstShare = 0x1p-12;
constexpr double kFirstShareIfFractal = 0x1p-32;
// A first step that Newton's method cannot solve gives no hint of the right length.
constexpr double kFirstCutIfUnsolved = 0.01;
// A first step is cut so that its ratio should fall to the inverse of this.
constexpr double kFirstMargin = 2;
// Stands in for the power of a layer that is constant or unbounded, and sends the step to its shortest.
constexpr double kLeastLayerPower = 0.01;
// A smooth start has an error of order 8; assuming half of that errs towards the short side.
constexpr double kSmoothLayerPower = 4;
// The shortest first step is 2 to minus this power of the run. In a layer, 64 / theta makes its error smaller
// than rounding. A smooth start needs so short a step only for a rate that is astronomically fast.
constexpr double kLayerBits = 64;
constexpr double kSmoothBits = 200;
// Towards the start a w can grow without bound, and it multiplies the rounding error of f. The first step
// is long enough to keep it below this, unless that takes more than the following share of the run.
constexpr double kLargestGain = 1e6;
constexpr double kLongestForcedShare = 0x1p-40;
// The error of a forced first step is taken to be felt for this many of its lengths.
constexpr double kForcedStepReach = 0x1p20;

// Its stages and their products with rates stay clear of the subnormal numbers.
constexpr double kShortestStep = 0x1p-900;
// Later steps may be shorter than a forced first one, but not without limit.
constexpr double kShortestOverFirst = 1e-30;
// After a collapse, steps start again at this many times the rounding of the time.
constexpr double kRecoveryLength = 1e3;

double ideal_length(double length, double ratio) {
  return length * std::pow(std::max(ratio, kLeastTellingRatio), -1 / kEstimateOrder);
}

}  // namespace

// The error of a first step of length h is felt at a later time t in proportion to (h / t)^theta or less.
void StepController::begin_segment(const Problem& problem, double relative_tolerance, bool at_start) {
  *this = {};
  first_in_solve_ = at_start;
  layer_power_ = kSmoothLayerPower;
  double theta = 1;
  double shortest = kShortestStep;
  bool smooth = true;
  bool unbounded = false;
  for (const Operator& op : problem.operators) {
    const double own_theta = at_start ? op.theta : 1;
    theta = std::min(theta, own_theta);
    fractal_ = fractal_ || op.theta < 1;
    if (op.k != 1 || own_theta < 1) {
      smooth = false;
      layer_power_ = std::min(layer_power_, op.k + own_theta - 1);
    }
    if (!at_start || !has_unbounded_gain(op)) continue;
    unbounded = true;
    layer_power_ = 0;
    shortest = std::max(shortest, std::pow(kLargestGain / (op.a * op.theta), 1 / (op.theta - 1)));
  }
  const double span = problem.end - problem.start;
  shortest_first_ = std::clamp(span * std::exp2(smooth ? -kSmoothBits : -kLayerBits / theta),
                               std::min(shortest, span * kLongestForcedShare), span);
  // One level of the grid for each digit, so that solves at two tolerances never share their rounding errors.
  const double scale =
      grid_value(static_cast<int>(std::lround(std::log10(relative_tolerance / Tolerance().relative))));
  wanted_ = unbounded ? shortest_first_ : scale * span * (fractal_ ? kFirstShareIfFractal : kFirstShare);
}

double StepController::propose(double room, double elapsed) {
  FMODC_INVARIANT(room > 0 && wanted_ > 0, "there is a step to take");
  if (fractal_ && !first_in_solve_) wanted_ = std::min(wanted_, kLongestOverElapsed * elapsed);
  on_grid_ = grid_value(grid_level(wanted_));
  return room <= kMostStretch * on_grid_ ? room : on_grid_;
}

bool StepController::accepts(double length, double ratio) {
  if (ratio <= 1) return true;
  const bool forced = first_in_segment_ && ratio < kUnsolved && length <= shortest_first_;
  if (forced) unresolved_until_ = kForcedStepReach * length;
  return forced;
}

void StepController::after_success(double length, double ratio) {
  first_in_segment_ = first_in_solve_ = false;
  if (length < on_grid_) {
    // A step cut short by a stop says little about the next.
    last_ideal_ = 0;
    failed_ = false;
    return;
  }
  if (ratio > 1) {
    wanted_ = kSameLevel * length;
    return;
  }
  const double ideal = ideal_length(length, ratio);
  const double trend = last_ideal_ > 0 ? std::clamp(ideal / last_ideal_, kLeastTrend, kMostTrend) : 1;
  wanted_ = std::min(kSafety * ideal * trend, failed_ ? length : kMostGrowth * length);
  last_ideal_ = ideal;
  failed_ = false;
}

void StepController::after_failure(double length, double ratio) {
  failed_ = true;
  if (first_in_segment_ && length > shortest_first_) {
    // In the layer the error falls only like the length to the layer's power.
    const double cut = ratio == kUnsolved
                           ? kFirstCutIfUnsolved
                           : std::pow(kFirstMargin * ratio, -1 / std::max(layer_power_, kLeastLayerPower));
    wanted_ = std::max(cut * length, shortest_first_);
    return;
  }
  const double ideal = ideal_length(length, ratio == kUnsolved ? kRatioIfUnsolved : ratio);
  wanted_ = std::clamp(kSafety * ideal, kDeepestCut * length, kShallowestCut * length);
}

bool StepController::has_collapsed(double offset) const {
  return wanted_ < std::max({kTimeRounding * offset, kShortestStep, kShortestOverFirst * shortest_first_});
}

void StepController::recover(double offset) { wanted_ = kRecoveryLength * kTimeRounding * offset; }

bool StepController::is_shrinking(double length) const { return wanted_ < kMarkedShrinking * length; }

}  // namespace fmodc
