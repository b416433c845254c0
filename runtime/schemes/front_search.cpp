#include "runtime/schemes/front_search.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

// About as far apart as the stages. The points just inside the ends show which way a curve leaves them.
constexpr double kEndZone = 1e-6;
constexpr Lanes kCoarsePoints = {{0, kEndZone, 0.2, 0.4, 0.6, 0.8, 1 - kEndZone, 1}};
constexpr Lanes kEvenPoints = {{0, 1.0 / 7, 2.0 / 7, 3.0 / 7, 4.0 / 7, 5.0 / 7, 6.0 / 7, 1}};
// A point at which a front's expression is within this of its value at the middle lies on the pulse.
constexpr double kPulseWidth = 1;
// The middle is located to this share of that, or to about the accuracy of the polynomial.
constexpr double kMiddleShare = 0.05;
constexpr double kNarrowestBracket = 1e-10;

bool differ_in_sign(double a, double b) { return (a < 0 && b >= 0) || (a >= 0 && b < 0); }

}  // namespace

std::span<const Lanes> FrontSearch::sample(const Step& step, const Lanes& fractions) {
  Lanes times{};
  step.interpolate(fractions, times, state_);
  return pieces_->fronts(times, state_);
}

FrontSearch::Point FrontSearch::find_zero(const Step& step, std::size_t front, double from, double to) {
  while (true) {
    const Lanes fractions = from + (to - from) * kEvenPoints;
    const Lanes values = sample(step, fractions)[front];
    std::size_t lane = 1;
    while (lane + 1 < kLanes && !differ_in_sign(values[0], values[lane])) ++lane;
    from = fractions[lane - 1];
    to = fractions[lane];
    if (std::abs(values[lane]) < kMiddleShare * kPulseWidth || to - from < kNarrowestBracket) return {to, 0};
  }
}

// A maximum, or with sign = -1 a minimum.
FrontSearch::Point FrontSearch::find_turn(const Step& step, std::size_t front, double sign, double from,
                                          double to) {
  while (true) {
    const Lanes fractions = from + (to - from) * kEvenPoints;
    const Lanes values = sign * sample(step, fractions)[front];
    std::size_t top = 0;
    for (std::size_t lane = 1; lane < kLanes; ++lane) top = values[lane] > values[top] ? lane : top;
    const std::size_t middle = std::clamp<std::size_t>(top, 1, kLanes - 2);
    from = fractions[middle - 1];
    to = fractions[middle + 1];
    const double drop = values[top] - std::min(values[middle - 1], values[middle + 1]);
    if (drop < kMiddleShare * kPulseWidth || to - from < kNarrowestBracket)
      return {fractions[top], sign * values[top]};
  }
}

// A zero between this coarse point and the next, or a turn beside the next, that the points do not resolve.
std::optional<FrontSearch::Point> FrontSearch::hidden_after(const Step& step, std::size_t front,
                                                            const Lanes& fractions, std::size_t lane) {
  const Lanes& values = coarse_[front];
  const double rise = values[lane + 1] - values[lane];
  if (differ_in_sign(values[lane], values[lane + 1]) && std::abs(rise) > 2 * kPulseWidth)
    return find_zero(step, front, fractions[lane], fractions[lane + 1]);
  if (lane + 2 == kLanes || !differ_in_sign(rise, values[lane + 2] - values[lane + 1])) return std::nullopt;
  const Point turn = find_turn(step, front, rise < 0 ? -1 : 1, fractions[lane], fractions[lane + 2]);
  const double depth = std::max(std::abs(turn.value - values[lane]), std::abs(turn.value - values[lane + 2]));
  return depth > kPulseWidth ? std::optional(turn) : std::nullopt;
}

std::optional<double> FrontSearch::first(const Step& step, double from, double to) {
  if (!has_fronts_) return std::nullopt;
  const Lanes fractions = from + (to - from) * kCoarsePoints;
  const std::span<const Lanes> samples = sample(step, fractions);
  coarse_.assign(samples.begin(), samples.end());
  std::optional<double> earliest;
  for (std::size_t front = 0; front < coarse_.size(); ++front) {
    const Lanes& values = coarse_[front];
    if (largest_magnitude(values - values[0]) < kPulseWidth / 2) continue;
    for (std::size_t lane = 0; lane + 1 < kLanes && fractions[lane] < earliest.value_or(to); ++lane) {
      const std::optional<Point> middle = hidden_after(step, front, fractions, lane);
      if (!middle) continue;
      // A step that ends or starts on the pulse has seen it.
      const bool at_start = middle->fraction <= fractions[1] ||
                            (lane <= 1 && std::abs(middle->value - values[0]) < kPulseWidth);
      const bool at_end = middle->fraction >= fractions[kLanes - 2] ||
                          (lane >= kLanes - 3 && std::abs(middle->value - values.last()) < kPulseWidth);
      if (!at_start && !at_end) earliest = std::min(middle->fraction, earliest.value_or(to));
    }
  }
  return earliest;
}

}  // namespace fmodc
