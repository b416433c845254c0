#include "runtime/schemes/switch_locator.hpp"

#include <algorithm>

namespace fmodc {
namespace {

// Each part is tried at eight points: more than the stages, so that a brief excursion is seen.
constexpr int kSearchedParts = 8;
// A fraction of a step has no finer digits.
constexpr double kFinestFraction = 1e-15;
// The share of the tolerance that a misplaced switch may use up.
constexpr double kSwitchShare = 1e-3;
// A step cannot be aimed more finely than a few times the rounding of its end.
constexpr double kLeastResolution = 4 * kTimeRounding;
// Conditions are not looked at for this many resolutions after a switch.
constexpr double kGraceResolutions = 100;

}  // namespace

void SwitchLocator::reset(double relative_tolerance) {
  relative_tolerance_ = relative_tolerance;
  grace_ = 0;
}

void SwitchLocator::begin_segment() {
  resolution_ = 0;
  switched_ = false;
}

// The first fraction of the step after `earliest` at which a condition no longer has its held value.
std::optional<double> SwitchLocator::first_change(const Step& step, double earliest) {
  // Tries eight points in (from, from + width], and narrows that range to the first of them that has
  // switched.
  const auto narrow = [&](double& from, double& width) {
    Lanes times{};
    step.interpolate(from + (width / kLanes) * Lanes{{1, 2, 3, 4, 5, 6, 7, 8}}, times, state_);
    const std::size_t lane = system_->first_switched_lane(times, state_);
    if (lane == kLanes) return false;
    width /= kLanes;
    from += static_cast<double>(lane) * width;
    return true;
  };
  for (int part = 0; part < kSearchedParts; ++part) {
    double width = (1 - earliest) / kSearchedParts;
    double from = earliest + part * width;
    if (!narrow(from, width)) continue;
    while (width > kFinestFraction && narrow(from, width)) {
    }
    return from + width;
  }
  return std::nullopt;
}

std::optional<double> SwitchLocator::shorter_length(const Step& step) {
  if (!system_->has_state_switches() || step.offset + step.length < grace_) return std::nullopt;
  const std::optional<double> fraction =
      first_change(step, std::max(0.0, (grace_ - step.offset) / step.length));
  if (!fraction) return std::nullopt;
  if (resolution_ == 0) {
    resolution_ = std::max(kSwitchShare * relative_tolerance_ * step.length,
                           kLeastResolution * (step.offset + step.length));
  }
  // The step is aimed one resolution past the change, and may miss that by as much again.
  switched_ = (1 - *fraction) * step.length <= 2 * resolution_;
  if (!switched_) return *fraction * step.length + resolution_;
  grace_ = kGraceResolutions * resolution_;
  return std::nullopt;
}

}  // namespace fmodc
