#include "runtime/analysis/bifurcation/branch_tracer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fmodc {
namespace {

constexpr double kLongestStep = 0.01;

Vector position_of(const BranchPoint& point) {
  Vector position = point.state;
  position.push_back(point.parameter);
  return position;
}

}  // namespace

Linearization BranchTracer::linearize_at(const CurvePoint& place) {
  field_.vary(place.position.back());
  RestPoint point;
  point.state.assign(place.position.begin(), place.position.end() - 1);
  point.free = free_;
  return linearize(field_, field_.core, point);
}

BranchPoint BranchTracer::point_at(const CurvePoint& place) {
  return {place.position.back(),
          {place.position.begin(), place.position.end() - 1},
          judge(linearize_at(place)).verdict};
}

// Bisects along the arc for each change in the count of unstable eigenvalues.
void BranchTracer::locate_changes(const CurvePoint& from, UnstableModes before, const CurvePoint& to,
                                  double step_size, std::vector<BranchPoint>& points) {
  const UnstableModes after = count_unstable_modes(linearize_at(to));
  const auto turn = [](const CurvePoint& a, const CurvePoint& b) {
    return a.tangent.back() * b.tangent.back() < 0;
  };
  double low = 0;
  for (int found = 0; found < 6 && before.differs_from(after); ++found) {
    double high = step_size;
    CurvePoint place = to;
    UnstableModes beyond = after;
    while (high - low > 1e-14) {
      const double middle = (low + high) / 2;
      const std::optional<CurvePoint> probe = curve_.advance(from, middle);
      if (!probe) break;
      place = *probe;
      const UnstableModes there = count_unstable_modes(linearize_at(place));
      if (!there.unstable && there.growing == before.growing && before.growing == beyond.growing)
        break;  // On the axis, to rounding.
      (before.differs_from(there) ? high : low) = middle;
      if (before.differs_from(there)) beyond = there;
    }
    // A real eigenvalue that passes 1 / a changes the count by one without passing 0. That is no bifurcation.
    const bool through_zero =
        (before.growing - beyond.growing) % 2 != 0 || count_unstable_modes(linearize_at(place)).near_zero;
    if (through_zero || std::abs(before.unstable.value_or(0) - beyond.unstable.value_or(0)) >= 2) {
      using enum SpecialPoint::Kind;
      points.push_back(
          {place.position.back(), {place.position.begin(), place.position.end() - 1}, Stability::Undecided});
      result_.points.push_back(
          {through_zero ? (turn(from, to) ? Fold : Transcritical) : Hopf, points.back()});
    }
    low = std::min(step_size, high + 1e-8);
    const std::optional<CurvePoint> past = curve_.advance(from, low);
    before = past ? count_unstable_modes(linearize_at(*past)) : beyond;
  }
}

// The equations are singular where two branches meet, so the meeting point is taken from the branch on the
// boundary, where it was located exactly.
void BranchTracer::end_on_boundary(const CurvePoint& place, std::vector<BranchPoint>& points) const {
  for (const SpecialPoint& known : result_.points) {
    const bool near = curve_.distance(place.position, position_of(known.point)) < 1e-3;
    if (known.kind == SpecialPoint::Kind::Transcritical && near) return points.push_back(known.point);
  }
}

bool BranchTracer::follow(CurvePoint place, std::vector<BranchPoint>& points) {
  const Vector seed = place.position;
  const double width = range_.high - range_.low;
  UnstableModes modes = count_unstable_modes(linearize_at(place));
  double step_size = kLongestStep;
  for (int steps = 0; steps < 20'000 && step_size > 1e-10; ++steps) {
    double to_boundary = 1;
    for (std::size_t i = 0; i < field_.size(); ++i) {
      if (place.tangent[i] < 0) to_boundary = std::min(to_boundary, place.position[i] / -place.tangent[i]);
      if (place.position[i] > 1e4 * scale_[i] && scale_[i] > 0) return false;
    }
    const double slope = place.tangent.back();
    const double gap = (slope > 0 ? range_.high : range_.low) - place.position.back();
    if (std::abs(gap) <= 1e-12 * width) return false;
    if (to_boundary < 1e-5) {
      end_on_boundary(place, points);
      return false;
    }
    const double length = std::min({step_size, 0.7 * to_boundary, std::abs(gap / slope)});
    std::optional<CurvePoint> next = curve_.advance(place, length);
    const auto occupied = [&](double x, double scale) { return scale == 0 || x > 0; };
    if (!next || curve_.alignment(place, *next) < 0.995 ||
        !std::equal(next->position.begin(), next->position.end() - 1, scale_.begin(), occupied) ||
        std::abs(next->position.back() - std::midpoint(range_.low, range_.high)) > width * (0.5 + 1e-12)) {
      if (std::abs(gap) < 1e-9 * width) return false;
      step_size = length / 2;
      continue;
    }
    for (const double end : {range_.low, range_.high}) {
      if (std::abs(next->position.back() - end) <= 2e-12 * width) next->position.back() = end;
    }
    locate_changes(place, modes, *next, length, points);
    modes = count_unstable_modes(linearize_at(*next));
    points.push_back(point_at(*next));
    const bool closed =
        steps > 10 &&
        curve_.distance(place.position, seed) + curve_.distance(seed, next->position) < 1.01 * length;
    if (closed) return true;
    place = std::move(*next);
    step_size = std::min(2 * step_size, kLongestStep);
  }
  result_.notes.push_back(
      fmt::format("A branch could not be followed past {} = {:.8g}; a rate may not be smooth there.",
                  field_.model.graph.name(field_.settings[0].node), place.position.back()));
  return false;
}

std::vector<BranchPoint> BranchTracer::trace(const Vector& seed) {
  CurvePoint start{seed, Vector(seed.size(), 0)};
  start.tangent.back() = scale_.back();
  std::optional<CurvePoint> first = curve_.advance(start, 0);
  if (!first) return {};
  std::vector<BranchPoint> forward = {point_at(*first)};
  if (follow(*first, forward)) return forward;
  for (double& component : first->tangent) component = -component;
  std::vector<BranchPoint> points;
  follow(*first, points);
  std::ranges::reverse(points);
  points.insert(points.end(), forward.begin(), forward.end());
  return points;
}

bool BranchTracer::passes_through(const EquilibriumBranch& branch, const Vector& seed) const {
  for (std::size_t k = 1; k < branch.points.size(); ++k) {
    const Vector a = position_of(branch.points[k - 1]);
    const Vector b = position_of(branch.points[k]);
    const auto same_support = [&](std::size_t i) { return (a[i] + b[i] == 0) == (seed[i] == 0); };
    if (!std::ranges::all_of(field_.core.unknowns, same_support)) continue;
    if (curve_.distance(seed, a) + curve_.distance(seed, b) <= 1.02 * curve_.distance(a, b) + 1e-9)
      return true;
  }
  return false;
}

}  // namespace fmodc
