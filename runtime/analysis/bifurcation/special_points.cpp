#include "runtime/analysis/bifurcation/special_points.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/analysis/stability/stability.hpp"

namespace fmodc {
namespace {

RestPoint rest_point_at(VectorField& field, const Vector& position, const Indices& free) {
  field.vary(position.back());
  RestPoint point;
  point.state.assign(position.begin(), position.end() - 1);
  point.free = free;
  return point;
}

Stability verdict_on(VectorField& field, const RestPoint& point, const Linearization& local) {
  LocalStability found = judge(local);
  allow_for_slopes(found, field, point);
  return found.verdict;
}

class SpecialPointLocator {
 public:
  SpecialPointLocator(VectorField& field, BranchTracer& branch, const Indices& free)
      : field_(field), curve_(branch.curve()), points_(branch.points()), free_(free) {}

  BranchStability run() {
    std::vector<std::optional<UnstableModes>> modes;
    for (const CurvePoint& at : points_) {
      const RestPoint point = rest_point_at(field_, at.position, free_);
      const Linearization local = linearize(field_, field_.core, point);
      result_.verdicts.push_back(verdict_on(field_, point, local));
      modes.push_back(certain_unstable_modes(local));
    }
    // A corner has the eigenvalues of one side and the tangents of both.
    for (std::size_t k = 1; k < points_.size(); ++k) {
      if (points_[k].position == points_[k - 1].position) modes[k] = modes[k - 1] = std::nullopt;
    }
    // Counts are compared only between points where rounding cannot change them. On a branch of centres only
    // the real eigenvalues are ever certain.
    const auto is_whole = [](const std::optional<UnstableModes>& found) { return found && found->unstable; };
    const bool mostly_whole = 2 * std::ranges::count_if(modes, is_whole) > std::ssize(modes);
    std::optional<std::size_t> previous;
    for (std::size_t k = 0; k < modes.size(); ++k) {
      if (!modes[k] || (mostly_whole && !is_whole(modes[k]))) continue;
      if (previous) search(*previous, *modes[*previous], k, *modes[k]);
      previous = k;
    }
    result_.searched = previous.has_value();
    return std::move(result_);
  }

 private:
  using CurvePoint = Continuation::CurvePoint;
  using Kind = SpecialPoint::Kind;

  UnstableModes modes_at(const CurvePoint& at) {
    return count_unstable_modes(linearize(field_, field_.core, rest_point_at(field_, at.position, free_)));
  }

  // 0 where the branch is too near vertical to tell.
  int heading(const CurvePoint& at) const {
    constexpr double kVertical = 1e-11;
    const double slope = at.tangent.back() / curve_.scale_at(at.position, field_.size());
    return (slope > kVertical ? 1 : 0) - (slope < -kVertical ? 1 : 0);
  }

  // The first point that is beyond a change. Each probe starts from the nearest point before it, so that it
  // does not land on a branch that crosses there.
  template <typename Test>
  CurvePoint bisect(CurvePoint low, CurvePoint high, Test is_beyond) {
    constexpr double kResolution = 1e-14;
    constexpr int kHalvings = 50;
    constexpr double kSameBranch = 0.9;
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double length = curve_.progress(low, high.position);
      const std::optional<CurvePoint> middle =
          length > kResolution ? curve_.advance(low, length / 2) : std::nullopt;
      if (!middle || curve_.distance(low.position, middle->position) > length) break;
      // At a crossing the tangent is lost to rounding before the position is.
      const bool sound = curve_.alignment(low, *middle) > kSameBranch;
      const CurvePoint probe = sound ? *middle : CurvePoint{middle->position, low.tangent};
      (is_beyond(probe) ? high : low) = probe;
    }
    return high;
  }

  // Where two branches cross, Newton's method keeps only half the digits. The chord between two points a
  // little
  // way off keeps more, but is worse than a bisection that met no such trouble.
  template <typename Test>
  CurvePoint polished(const CurvePoint& rough, Test is_beyond) {
    constexpr double kHalfChord = 3e-6;
    constexpr Interval kWorthMoving = {2e-10, 1e-7};
    constexpr int kHalvings = 25;
    std::optional<CurvePoint> low = curve_.advance(rough, -kHalfChord);
    std::optional<CurvePoint> high = curve_.advance(rough, kHalfChord);
    constexpr double kNoCorner = 1 - 1e-7;
    if (!low || !high || curve_.alignment(*low, *high) < kNoCorner) return rough;
    for (int halving = 0; halving < kHalvings; ++halving) {
      CurvePoint middle = *low;
      for (std::size_t k = 0; k < middle.position.size(); ++k)
        middle.position[k] = std::midpoint(low->position[k], high->position[k]);
      (is_beyond(middle) ? high : low) = middle;
    }
    return kWorthMoving.contains(curve_.distance(rough.position, high->position)) ? *high : rough;
  }

  // The segment from `first` on in which the test becomes true, given that it is so at `last`.
  template <typename Test>
  std::size_t segment_of(std::size_t first, std::size_t last, Test is_beyond) {
    while (first + 1 < last && !is_beyond(points_[first + 1])) ++first;
    return first;
  }

  void search(std::size_t first, UnstableModes before, std::size_t last, const UnstableModes& after) {
    if (!after.unstable) before.unstable.reset();
    const int onwards = heading(points_[first]);
    const bool turns = onwards * heading(points_[last]) < 0;
    bool any_zero = false;
    CurvePoint low = points_[first];
    constexpr int kMostInOneStep = 8;
    for (int count = 0; count < kMostInOneStep && before.differs_from(after); ++count) {
      const auto is_beyond = [&](const CurvePoint& at) { return before.differs_from(modes_at(at)); };
      const std::size_t segment = segment_of(first, last, is_beyond);
      if (segment != first) low = points_[segment];
      CurvePoint found = bisect(low, points_[segment + 1], is_beyond);
      if (!turns) found = polished(found, is_beyond);
      // Changes closer than this are one, as when identical patches lose stability together.
      constexpr double kApart = 1e-7;
      const double past = curve_.progress(low, found.position) + kApart;
      const bool room = last == first + 1 && past < curve_.progress(low, points_[last].position);
      const std::optional<CurvePoint> next =
          room ? curve_.advance({found.position, found.tangent}, kApart) : std::nullopt;
      const UnstableModes beyond = next ? modes_at(*next) : after;
      any_zero = record(found, segment, before, beyond, turns ? 0 : onwards) || any_zero;
      if (!next) break;
      low = *next;
      before = {beyond.growing, before.unstable ? beyond.unstable : std::nullopt};
    }
    if (!turns || any_zero) return;
    // A branch that turns back with its stability unchanged is the outer pair of a pitchfork.
    const auto has_turned = [&](const CurvePoint& at) { return at.tangent.back() * onwards < 0; };
    const std::size_t segment = segment_of(first, last, has_turned);
    result_.special.push_back(
        {Kind::Pitchfork, bisect(points_[segment], points_[segment + 1], has_turned).position, segment});
  }

  // `onwards` is the parameter's direction, or 0 if that changes. Returns whether an eigenvalue passes 0.
  bool record(const CurvePoint& at, std::size_t segment, const UnstableModes& before,
              const UnstableModes& beyond, int onwards) {
    const int gained = beyond.growing - before.growing;
    if (gained % 2 != 0 || (gained != 0 && modes_at(at).near_zero)) {
      const bool first_mode = std::min(before.growing, beyond.growing) == 0;
      result_.special.push_back({onwards == 0 ? Kind::Fold : Kind::Transcritical, at.position, segment,
                                 first_mode ? (gained > 0 ? onwards : -onwards) : 0});
      return true;
    }
    // A real eigenvalue that passes 1 / a changes the count by one without passing 0. That is no bifurcation.
    if (before.unstable && beyond.unstable && std::abs(*before.unstable - *beyond.unstable) >= 2)
      result_.special.push_back({Kind::Hopf, at.position, segment});
    return false;
  }

  VectorField& field_;
  Continuation& curve_;
  const std::vector<CurvePoint>& points_;
  const Indices& free_;
  BranchStability result_;
};

}  // namespace

BranchStability judge_branch(VectorField& field, BranchTracer& branch, const Indices& free) {
  return SpecialPointLocator(field, branch, free).run();
}

Stability judge_position(VectorField& field, const Vector& position, const Indices& free) {
  const RestPoint point = rest_point_at(field, position, free);
  return verdict_on(field, point, linearize(field, field.core, point));
}

Departure departure_of(BranchTracer& branch, std::size_t end, const Vector& meeting) {
  const std::vector<Continuation::CurvePoint>& points = branch.points();
  const auto at = [&](std::size_t k) -> const Vector& {
    return points[end == 0 ? k : points.size() - 1 - k].position;
  };
  const auto offset = [&](std::size_t k) { return at(k).back() - meeting.back(); };
  // The nearest points whose offsets are well clear of the error of the meeting point.
  constexpr double kClear = 1e-9;
  const double least = kClear * branch.curve().scale_at(meeting, meeting.size() - 1);
  std::size_t k = 0;
  while (k + 1 < points.size() && std::abs(offset(k)) <= least) ++k;
  if (k + 1 == points.size()) return {};
  double slowest = HUGE_VAL;
  for (std::size_t i = 0; i + 1 < meeting.size(); ++i) {
    if (meeting[i] == 0 && at(k)[i] > 0) slowest = std::min(slowest, std::log(at(k + 1)[i] / at(k)[i]));
  }
  const double half_power = std::log(offset(k + 1) / offset(k)) / slowest / 2;
  constexpr double kNearWhole = 0.1;
  return {offset(k) > 0 ? 1 : -1,
          half_power > 0.5 && std::abs(half_power - std::round(half_power)) < kNearWhole};
}

}  // namespace fmodc
