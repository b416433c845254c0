#include "runtime/simulate/time_mark_search.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace fmodc {
namespace {

// The tries after which a range that interval arithmetic cannot decide is crossed in about as many equal
// parts. A missed breakpoint is an error, while a landmark only helps the error estimate.
constexpr int kBreakpointPatience = 200'000;
constexpr int kLandmarkPatience = 3'000;
// An ordinary change takes a few hundred tries. After more, a range below this share is judged by its end.
constexpr int kOrdinaryTries = 1000;
constexpr double kNegligibleRange = 1e-9;
// Doubles crowd together at 0, where a smaller share of the range is as good as one instant.
constexpr double kInstant = 1e-30;

// A mark flickers on a window if it changes between this many of the points tried there.
constexpr int kFlickerPoints = 32;
constexpr int kFlickerChanges = 3;
// The windows double from one double a point, until so many in a row are steady.
constexpr double kFirstWindow = kFlickerPoints * std::numeric_limits<double>::epsilon();
constexpr int kSteadyWindows = 12;
// Rounding blurs a double root over 1e-8 of t and a fourfold one over 1e-4. What goes on for longer is real.
constexpr double kWidestBreakpoint = 1e-6;
constexpr double kWidestLandmark = 1e-3;
// At the edge of that blur, changes are too rare to pass for flicker. A step that ends so near has seen them.
constexpr double kLandmarkGap = 3e-8;

}  // namespace

std::optional<double> TimeMarkSearch::next_breakpoint(double t, double end) {
  first_ = 0;
  last_ = marks_->breakpoints;
  const std::optional<double> change = next_change({t, end}, kBreakpointPatience);
  return change ? std::optional(past_flicker({*change, end}, kWidestBreakpoint)) : std::nullopt;
}

std::optional<double> TimeMarkSearch::next_landmark(double t, double end) {
  first_ = marks_->breakpoints;
  last_ = now_.size();
  const double from = std::min(t + kLandmarkGap * std::abs(t), end);
  const std::optional<double> change = next_change({from, end}, kLandmarkPatience);
  return change ? std::optional(past_flicker({*change, end}, kWidestLandmark)) : std::nullopt;
}

void TimeMarkSearch::stand_at(double t) {
  machine_.run({t, t});
  for (std::size_t i = first_; i < last_; ++i) now_[i] = machine_.result(i);
}

bool TimeMarkSearch::is_unchanged(Interval times) {
  machine_.run(times);
  for (std::size_t i = first_; i < last_; ++i) {
    const Interval mark = machine_.result(i);
    if (mark.low != now_[i].low || mark.high != now_[i].high) return false;
    if (!mark.is_point() && !times.is_point()) return false;
  }
  return true;
}

// A range of times is passed over only when interval arithmetic shows that nothing changes in it. Some ranges
// it can never decide, as for sin(t)^2 + cos(t)^2 > 1; after `patience` tries, a short range is judged by its
// end.
std::optional<double> TimeMarkSearch::next_change(Interval times, int patience) {
  if (first_ == last_) return std::nullopt;
  stand_at(times.low);
  const double span = times.high - times.low;
  double width = span;
  double from = times.low;
  for (std::int64_t tries = 0; from < times.high; ++tries) {
    const double next = std::nextafter(from, times.high);
    const double to = std::clamp(from + width, next, times.high);
    const bool finest = to == next || width < kInstant * span;
    const bool given_up =
        width < span * (tries > patience ? 0.5 / patience : kNegligibleRange) && tries > kOrdinaryTries;
    if (is_unchanged({from, to}) || ((finest || given_up) && is_unchanged({to, to}))) {
      width = 2 * (to - from);
      from = to;
    } else if (finest) {
      return to;
    } else {
      width = std::min(width, to - from) / 2;
    }
  }
  return std::nullopt;
}

bool TimeMarkSearch::flickers(Interval times) {
  stand_at(times.low);
  if (is_unchanged(times)) return false;
  int changes = 0;
  for (int point = 1; point <= kFlickerPoints; ++point) {
    const double t = std::lerp(times.low, times.high, static_cast<double>(point) / kFlickerPoints);
    if (is_unchanged({t, t})) continue;
    if (++changes == kFlickerChanges) return true;
    stand_at(t);
  }
  return false;
}

// Near a root of an expression that cancels, such as an expanded polynomial, rounding changes the sign
// millions of times. That is one change, at the end of the flicker. `times` begins at its first.
double TimeMarkSearch::past_flicker(Interval times, double widest_share) {
  const double size = std::abs(times.low);
  stand_at(times.low);
  if (size == 0 || is_unchanged({times.low, times.low + kNegligibleRange * size})) return times.low;
  double past = times.low;
  double from = times.low;
  int steady = 0;
  for (double window = kFirstWindow;
       steady < kSteadyWindows && window < 2 * widest_share && from < times.high; window *= 2) {
    const double to = std::min(from + window * size, times.high);
    steady = flickers({from, to}) ? 0 : steady + 1;
    if (steady == 0 && window > widest_share) return times.low;
    if (steady == 0) past = to;
    from = to;
  }
  return past;
}

}  // namespace fmodc
