#include "runtime/schemes/switch_locator.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

namespace fmodc {
namespace {

// A switch is placed to this share of the tolerance times the step, since what it starts may be far briefer
// than that step.
constexpr double kSwitchShare = 1e-6;
// A step cannot be aimed more finely than a few times the rounding of its end.
constexpr double kLeastResolution = 4 * kTimeRounding;
// The wrong side of a kink is off by no more than its margin, so that may be this share of the tolerance.
// Errors of the solve then do not switch it to and fro.
constexpr double kKinkShare = 0.01;

// A guard chatters if it switches so many times in a row, each within this share of the run, or this many
// times its blur, of the last.
constexpr std::size_t kMostQuickSwitches = 30;
constexpr double kQuickShare = 1e-7;
constexpr double kQuickBlurs = 100;
// Where a condition acts through a second compartment or a memory, it chatters more slowly: ever faster, or
// in a tiny cycle that hugs the threshold. That is judged each time the count doubles, which at a steady pace
// takes twice as long as the time before. The pace must also promise more switches than a run can afford.
constexpr std::size_t kLeastJudgedCount = 256;
constexpr double kHuggingSwing = 1e-4;
constexpr double kHastyDoubling = 1.3;
constexpr double kUnaffordableSwitches = 2e4;
// Locating a switch and starting again after it takes no more attempts than this.
constexpr std::size_t kAttemptsPerSwitch = 200;

}  // namespace

SwitchLocator::SwitchLocator(System& system)
    : system_(&system),
      pieces_(&system.pieces()),
      crossings_(*pieces_, system.pattern().size()),
      fronts_(*pieces_, system.pattern().size()) {}

void SwitchLocator::reset(const Problem& problem, double relative_tolerance) {
  span_ = problem.end - problem.start;
  end_ = problem.end;
  relative_tolerance_ = relative_tolerance;
  tallies_.assign(pieces_->guards(), {problem.start, problem.start});
}

void SwitchLocator::begin_segment() {
  resolution_ = 0;
  reached_.reset();
}

std::optional<Crossing> SwitchLocator::first_crossing(const Step& step, const ErrorControl& errors) {
  if (tallies_.empty()) return std::nullopt;
  // A solve that tests the effect of rounding also moves each switch by as much as rounding could.
  const double widening = system_->rounds_otherwise() ? 2 : 1;
  for (std::size_t i = 0; i < step.left.size(); ++i) {
    const double size = step.size_of(i);
    crossings_.jump_errors()[i] = widening * errors.value_rounding(i, size);
    crossings_.kink_errors()[i] = kKinkShare * relative_tolerance_ * size + errors.floor(i);
  }
  return crossings_.first(step, 0, 1);
}

std::optional<double> SwitchLocator::shorter_length(const Step& step, const ErrorControl& errors) {
  reached_.reset();
  const std::optional<Crossing> crossing = first_crossing(step, errors);
  if (const std::optional<double> middle = fronts_.first(step, 0, crossing ? crossing->fraction : 1)) {
    if (*middle * step.length > kLeastResolution * (step.offset + step.length)) return *middle * step.length;
  }
  if (!crossing) return std::nullopt;
  if (resolution_ == 0) resolution_ = kSwitchShare * relative_tolerance_ * step.length;
  // A slow state needs the time of its blur to move at all.
  const double blur = crossing->blur * step.length;
  const double resolution = std::max({resolution_, blur, kLeastResolution * (step.offset + step.length)});
  // The step is aimed one resolution past the change, and may miss that by as much again.
  if ((1 - crossing->fraction) * step.length > 2 * resolution)
    return crossing->fraction * step.length + resolution;
  reached_ = {crossing->guard, 2 * resolution, blur};
  return std::nullopt;
}

bool SwitchLocator::is_chattering(double time) {
  Tally& tally = tallies_[reached_->guard];
  const bool quick = time - tally.last_time < std::max(kQuickShare * span_, kQuickBlurs * reached_->blur);
  tally.last_time = time;
  tally.quick = quick ? tally.quick + 1 : 0;
  bool unaffordable = false;
  if (std::has_single_bit(++tally.all)) {
    const double doubling = time - std::exchange(tally.doubled_at, time);
    const double interval = 2 * doubling / static_cast<double>(tally.all);
    // In its blur the margin moves by a rounding error, which gives its swing as a share of the compartments'
    // size.
    const bool hugging = std::numeric_limits<double>::epsilon() * interval < kHuggingSwing * reached_->blur;
    const bool hastening = doubling < kHastyDoubling * tally.doubling;
    unaffordable = (hugging || hastening) && tally.all >= kLeastJudgedCount &&
                   end_ - time > kUnaffordableSwitches * interval;
    tally.doubling = doubling;
  }
  return (tally.quick > kMostQuickSwitches || unaffordable) && !pieces_->is_kink(reached_->guard);
}

std::optional<std::size_t> SwitchLocator::busiest_guard(std::size_t attempts) const {
  const auto busiest = std::ranges::max_element(tallies_, {}, &Tally::all);
  if (busiest == tallies_.end() || busiest->all * kAttemptsPerSwitch < attempts) return std::nullopt;
  const auto guard = static_cast<std::size_t>(busiest - tallies_.begin());
  return pieces_->is_kink(guard) ? std::nullopt : std::optional(guard);
}

}  // namespace fmodc
