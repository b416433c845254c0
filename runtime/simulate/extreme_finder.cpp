#include "runtime/simulate/extreme_finder.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/cancellation.hpp"
#include "runtime/schemes/curve_shape.hpp"
#include "runtime/simulate/output_pieces.hpp"

namespace fmodc {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
// The points just inside the ends show which way the curve leaves them.
constexpr Lanes kSearchPoints = {{0, 1e-5, 0.2, 0.4, 0.6, 0.8, 1 - 1e-5, 1}};
// With points this share of a stretch apart, a parabola places the top as well as their rounding allows.
constexpr double kParabolaSpacing = 1e-4;
// A series has resolved a curve if it leaves out less than this share of the variation, or a few times
// rounding. Samples of a curve that oscillates between them hardly ever pass that by chance.
constexpr double kResolvedShare = 1e-4;
constexpr double kTailOfRounding = 16;
// Beside a singularity halving would never end.
constexpr double kNarrowestSearch = 1e-12;
// Enough for a hundred thousand oscillations on one step.
constexpr int kMostSearchedStretches = 1'000'000;

}  // namespace

ExtremeFinder::ExtremeFinder(Simulator& simulator, std::size_t column, double sign)
    : outputs_(column < simulator.columns().compartments() ? nullptr : &simulator.output_pieces()),
      column_(column),
      sign_(sign),
      end_(simulator.problem().end),
      breakpoint_(-kNever),
      landmark_(-kNever) {
  const Problem& problem = simulator.problem();
  best_ = {sign * simulator.columns().at_state(problem.start, problem.initial)[column][0], problem.start};
}

Lanes ExtremeFinder::sample(const Step& step, const Lanes& fractions) {
  if (outputs_ != nullptr) return sign_ * outputs_->sample(step, fractions, column_);
  Step single = step;
  single.left = step.left.subspan(column_, 1);
  single.stages = step.stages.subspan(column_, 1);
  Lanes times{};
  Lanes values{};
  single.interpolate(fractions, times, {&values, 1});
  return sign_ * values;
}

void ExtremeFinder::offer(double value, double time) {
  if (value > best_.value || (std::isnan(value) && !std::isnan(best_.value))) best_ = {value, time};
}

// Zooms in on a peak, and ends with the top of a parabola: comparing values alone stalls at half the digits.
void ExtremeFinder::refine(const Step& step, double from, double to) {
  // A bracket is two of the five main gaps between the search points.
  const double finest = kParabolaSpacing * (to - from) * 5 / 2;
  while (true) {
    const double spacing = (to - from) / (kLanes - 1);
    const Lanes fractions = from + spacing * Lanes{{0, 1, 2, 3, 4, 5, 6, 7}};
    const Lanes values = sample(step, fractions);
    std::size_t top = 0;
    for (std::size_t lane = 1; lane < kLanes; ++lane) top = values[lane] > values[top] ? lane : top;
    const std::size_t middle = std::clamp<std::size_t>(top, 1, kLanes - 2);
    from = fractions[middle - 1];
    to = fractions[middle + 1];
    if (spacing > std::max(finest, kTimeRounding)) continue;
    const double bend = values[middle - 1] - 2 * values[middle] + values[middle + 1];
    const double vertex =
        fractions[middle] + spacing * (values[middle - 1] - values[middle + 1]) / (2 * bend);
    const double fraction = bend < 0 ? std::clamp(vertex, from, to) : fractions[top];
    offer(sample(step, Lanes::all(fraction))[0], step.time_at(fraction));
    return;
  }
}

// On a stretch where the curve is as smooth as a step's polynomial.
void ExtremeFinder::search_resolved(const Step& step, double from, double to) {
  const Lanes fractions = from + (to - from) * kSearchPoints;
  const Lanes values = sample(step, fractions);
  offer(values[0], step.time_at(from));
  for (std::size_t lane = 1; lane + 1 < kLanes; ++lane) {
    const double drop = values[lane] - std::min(values[lane - 1], values[lane + 1]);
    const bool peak = values[lane] > values[lane - 1] && values[lane] >= values[lane + 1];
    if (peak && values[lane] + drop >= best_.value) refine(step, fractions[lane - 1], fractions[lane + 1]);
    if (std::isnan(values[lane])) offer(values[lane], step.time_at(fractions[lane]));
  }
  offer(values.last(), step.time_at(to));
}

// A smooth output can still oscillate far faster than the compartments do.
void ExtremeFinder::search_smooth(const Step& step, double from, double to) {
  const CurveShape shape(sample(step, from + (to - from) * CurveShape::kPoints));
  const bool unresolved = shape.tail > kResolvedShare * shape.reach &&
                          shape.tail > kTailOfRounding * outputs_->rounding_error(column_);
  if (!unresolved || to - from < kNarrowestSearch) return search_resolved(step, from, to);
  if (--stretches_left_ < 0) return offer(std::nan(""), step.time_at(from));
  search_smooth(step, from, (from + to) / 2);
  search_smooth(step, (from + to) / 2, to);
}

double ExtremeFinder::next_time_mark(double t) {
  if (breakpoint_ <= t) breakpoint_ = outputs_->pieces().next_breakpoint(t, end_).value_or(kNever);
  if (landmark_ <= t) landmark_ = outputs_->pieces().next_landmark(t, end_).value_or(kNever);
  return std::min(breakpoint_, landmark_);
}

// Each piece counts up to its ends, so the limit on either side of a jump can be the extreme.
void ExtremeFinder::search_pieces(const Step& step) {
  stretches_left_ = kMostSearchedStretches;
  // Past the solver's own switch the state may be about to jump, so the other branch does not apply yet.
  const double last = step.length > 0 ? std::max(0.0, 1 - step.overshoot / step.length) : 0;
  double from = 0;
  double t = step.time_at(0);
  while (!std::isnan(best_.value)) {
    stop_if_cancelled();
    offer(sign_ * outputs_->begin(step, from, t, column_), t);
    const double mark = next_time_mark(t);
    const bool marked = mark < kNever && step.covers(mark);
    const double to = marked ? std::max(from, step.fraction_at(mark)) : 1;
    const std::optional<double> ended =
        from < std::min(to, last) ? outputs_->end(step, from, std::min(to, last)) : std::nullopt;
    if (ended.value_or(to) > from) search_smooth(step, from, ended.value_or(to));
    if (!ended && !marked) return;
    // So many pieces are past counting, and no figure is better than a wrong one.
    if (--stretches_left_ < 0) offer(std::nan(""), t);
    from = ended ? std::max(*ended, from + kTimeRounding) : to;
    t = ended ? std::clamp(step.time_at(from), t, std::nextafter(mark, t)) : mark;
  }
}

bool ExtremeFinder::observe(const Step& step) {
  if (step.length > 0 && !step.resolved) return true;
  if (outputs_ != nullptr) {
    search_pieces(step);
  } else {
    search_resolved(step, 0, 1);
  }
  return true;
}

}  // namespace fmodc
