#include "runtime/schemes/crossing_search.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/schemes/curve_shape.hpp"

namespace fmodc {
namespace {

// A fraction of a step has no finer digits.
constexpr double kFinestFraction = 1e-15;
// On so narrow a stretch a smooth margin bends by less than rounding, so its samples tell all.
constexpr double kNarrowestStretch = 1e-9;
// Enough for thousands of oscillations on one step. Past that, samples decide.
constexpr int kMostStretches = 20'000;
// A series through mere errors reaches about this many times as far as they do.
constexpr double kReachOfErrors = 8;

}  // namespace

CrossingSearch::CrossingSearch(Piecewise& pieces, std::size_t compartments)
    : pieces_(&pieces),
      state_(compartments),
      jump_errors_(compartments),
      kink_errors_(compartments),
      bands_(pieces.guards()),
      kink_bands_(pieces.guards()) {}

std::span<const Lanes> CrossingSearch::sample(const Step& step, const Lanes& fractions) {
  Lanes times{};
  step.interpolate(fractions, times, state_);
  return pieces_->margins(times, state_);
}

void CrossingSearch::measure_bands() {
  pieces_->margin_errors(jump_errors_, bands_);
  bool measured = false;
  for (std::size_t guard = 0; guard < bands_.size(); ++guard) {
    if (!pieces_->is_kink(guard)) continue;
    if (!measured) pieces_->margin_errors(kink_errors_, kink_bands_);
    measured = true;
    bands_[guard] = kink_bands_[guard];
  }
}

std::optional<Crossing> CrossingSearch::first(const Step& step, double from, double to) {
  stretches_left_ = kMostStretches;
  return bands_.empty() ? std::nullopt : search(step, from, to - from);
}

std::optional<Crossing> CrossingSearch::search(const Step& step, double from, double width) {
  const Lanes fractions = from + width * CurveShape::kPoints;
  const std::span<const Lanes> margins = sample(step, fractions);
  bool measured = false;
  bool samples_tell = true;
  for (std::size_t guard = 0; guard < margins.size() && samples_tell; ++guard) {
    const CurveShape shape(margins[guard]);
    if (shape.middle >= shape.reach) continue;
    if (!measured) measure_bands();
    measured = true;
    // A margin can be undefined, as on a branch that is not in use, and then has no shape.
    samples_tell = shape.monotone || !std::isfinite(shape.reach) ||
                   shape.middle + bands_[guard] >= shape.reach ||
                   shape.reach <= kReachOfErrors * bands_[guard];
  }
  if (!measured) return std::nullopt;
  if (!samples_tell && width > kNarrowestStretch && --stretches_left_ > 0) {
    const std::optional<Crossing> early = search(step, from, width / 2);
    return early ? early : search(step, from + width / 2, width / 2);
  }
  std::optional<Crossing> crossing = first_sampled(margins, fractions);
  if (!crossing) return std::nullopt;
  const Lanes& margin = margins[crossing->guard];
  const double blur = bands_[crossing->guard] / std::abs(margin.last() - margin[0]);
  crossing->blur = width * (std::isnan(blur) ? 0 : std::min(blur, 1.0));
  return narrow(step, from, *crossing);
}

std::optional<Crossing> CrossingSearch::first_sampled(std::span<const Lanes> margins,
                                                      const Lanes& fractions) const {
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t guard = 0; guard < margins.size(); ++guard) {
      if (margins[guard][lane] < -bands_[guard]) return Crossing{fractions[lane], 0, guard};
    }
  }
  return std::nullopt;
}

// Moves a point that has crossed back to the first such point after `from`, eight parts at a time.
Crossing CrossingSearch::narrow(const Step& step, double from, Crossing crossing) {
  const std::size_t sampled_guard = crossing.guard;
  const double sampled_blur = crossing.blur;
  while (crossing.fraction - from > std::max(kFinestFraction, crossing.blur / kLanes)) {
    const double part = (crossing.fraction - from) / kLanes;
    Lanes fractions = from + part * Lanes{{1, 2, 3, 4, 5, 6, 7, 8}};
    fractions.set(kLanes - 1, crossing.fraction);
    const std::optional<Crossing> earlier = first_sampled(sample(step, fractions), fractions);
    if (!earlier) break;
    crossing = {earlier->fraction, earlier->guard == sampled_guard ? sampled_blur : 0, earlier->guard};
    from = crossing.fraction - part;
  }
  return crossing;
}

}  // namespace fmodc
