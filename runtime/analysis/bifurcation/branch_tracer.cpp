#include "runtime/analysis/bifurcation/branch_tracer.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

// Step sizes are shares of the diagram.
constexpr double kLongestStep = 0.01;
constexpr double kShortestStep = 1e-10;
constexpr int kMostSteps = 20'000;
// A turn of more than about 6 degrees may be a jump to another branch.
constexpr double kLeastAlignment = 0.995;
// The share of the range that is resolved next to 0. A threshold of mass action among 1e10 people lies above
// it.
constexpr double kFinestShare = 1e-12;

Vector with_last(Vector values, double last) {
  values.push_back(last);
  return values;
}

// A range with 0 inside must be able to cross it.
double finest_scale(Interval range) {
  return range.low < 0 && range.high > 0 ? HUGE_VAL : kFinestShare * (range.high - range.low) / kLongestStep;
}

}  // namespace

BranchTracer::BranchTracer(VectorField& field, const Subsystem& system, Vector scale, Interval range)
    : field_(field),
      range_(range),
      scale_(with_last(std::move(scale), range.high - range.low)),
      curve_(field, system, scale_, finest_scale(range)),
      check_(field, {field.core.unknowns, field.core.rates, system.laws, {}, {}}),
      highest_(scale_) {}

bool BranchTracer::is_equilibrium(const Vector& position) {
  check_.bind(evaluate_constants(field_.graph,
                                 std::array{Pin{field_.own(field_.settings[0].node), position.back()}}));
  return check_.holds_at({position.begin(), position.end() - 1});
}

Vector BranchTracer::tidied(Vector position) const {
  constexpr double kRounding = 1e-13;
  if (std::abs(position.back()) < kRounding * curve_.scale_at(position, field_.size()) && range_.contains(0))
    position.back() = 0;
  return position;
}

bool BranchTracer::trace(const Vector& seed) {
  CurvePoint start{seed, Vector(seed.size(), 0)};
  start.tangent.back() = curve_.scale_at(seed, field_.size());
  const std::optional<CurvePoint> first = curve_.advance(start, 0);
  if (!first || !is_equilibrium(first->position)) return false;
  const auto turn_round = [&] {
    std::ranges::reverse(points_);
    for (CurvePoint& point : points_) {
      for (double& component : point.tangent) component = -component;
    }
  };
  points_ = {*first};
  ends_[0] = ends_[1] = follow();
  if (ends_[1].kind == End::Kind::Closed) return true;
  turn_round();
  ends_[0] = follow();
  turn_round();
  return points_.size() > 1;
}

BranchTracer::End BranchTracer::follow() {
  double step_size = kLongestStep;
  for (int steps = 0; steps < kMostSteps; ++steps) {
    const CurvePoint here = points_.back();
    for (std::size_t k = 0; k < highest_.size(); ++k) highest_[k] = std::max(highest_[k], here.position[k]);
    if (std::abs(gap_to_range_end(here)) <= kFinestShare * scale_.back()) return end_of_range();
    if (const std::optional<End> end = end_at_fixed_parameter(1e5, 1e-7)) return *end;
    if (const std::optional<CurvePoint> next = step(here, step_size)) {
      const bool closed = points_.size() > 2 && lies_between(here, *next, points_.front().position);
      points_.push_back(closed ? points_.front() : *next);
      if (closed) return {End::Kind::Closed};
      step_size = std::min(2 * step_size, kLongestStep);
    } else if (step_size > kShortestStep) {
      step_size /= 2;
    } else if (turn_corner()) {
      step_size = kLongestStep;
    } else {
      break;
    }
  }
  // The equations often become singular at an end, and the last digits before it are out of reach.
  constexpr double kAlmostThere = 1e-6;
  if (const std::optional<End> end = end_at_fixed_parameter(1e2, 1e-4)) return *end;
  return std::abs(gap_to_range_end(points_.back())) <= kAlmostThere * scale_.back() ? end_of_range() : End();
}

double BranchTracer::gap_to_range_end(const CurvePoint& point) const {
  return (point.tangent.back() > 0 ? range_.high : range_.low) - point.position.back();
}

bool BranchTracer::continues(const CurvePoint& from, const CurvePoint& to, double step_size) {
  for (std::size_t i = 0; i < field_.size(); ++i) {
    if (scale_[i] > 0 && !(to.position[i] > 0)) return false;
  }
  // The chord of an arc that turns so little is hardly longer than the step.
  return range_.contains(to.position.back()) && curve_.alignment(from, to) >= kLeastAlignment &&
         curve_.distance(from.position, to.position) <= 1.02 * step_size + kShortestStep / 10 &&
         is_equilibrium(to.position);
}

std::optional<BranchTracer::CurvePoint> BranchTracer::step(const CurvePoint& from, double step_size) {
  if (std::abs(gap_to_range_end(from)) <= step_size * std::abs(from.tangent.back()))
    return land_on_range_end(from);
  const std::optional<CurvePoint> next = curve_.advance(from, step_size);
  return next && continues(from, *next, step_size) ? next : std::nullopt;
}

// With the parameter held there, so that it is the end exactly.
std::optional<BranchTracer::CurvePoint> BranchTracer::land_on_range_end(const CurvePoint& from) {
  const double end = from.tangent.back() > 0 ? range_.high : range_.low;
  const double length = gap_to_range_end(from) / from.tangent.back();
  if (!(length <= 2 * kLongestStep)) return std::nullopt;
  CurvePoint guess{from.position, Vector(from.position.size(), 0)};
  for (std::size_t i = 0; i < field_.size(); ++i) guess.position[i] += length * from.tangent[i];
  guess.position.back() = end;
  guess.tangent.back() = std::copysign(curve_.scale_at(guess.position, field_.size()), from.tangent.back());
  std::optional<CurvePoint> landed = curve_.advance(guess, 0);
  if (landed) landed->position.back() = end;
  return landed && continues(from, *landed, 2 * length) ? landed : std::nullopt;
}

// Where a min or a max changes sides the curve has a corner. The tangent just beyond it gives the new
// direction, up to its sign.
bool BranchTracer::turn_corner() {
  constexpr double kJustBeyond = 100 * kShortestStep;
  constexpr double kFirstStep = 100 * kJustBeyond;
  const CurvePoint here = points_.back();
  Vector beyond = here.position;
  for (std::size_t k = 0; k < beyond.size(); ++k) beyond[k] += kJustBeyond * here.tangent[k];
  const std::optional<Vector> tangent = curve_.tangent_at(beyond, here);
  if (!tangent) return false;
  CurvePoint turned{here.position, *tangent};
  constexpr double kNoCorner = 1 - 1e-9;
  if (curve_.alignment(here, turned) > kNoCorner) return false;
  for (int side = 0; side < 2; ++side) {
    const std::optional<CurvePoint> next = curve_.advance(turned, kFirstStep);
    if (next && curve_.alignment(turned, *next) > std::abs(curve_.alignment(here, *next)) &&
        continues(turned, *next, kFirstStep)) {
      points_.insert(points_.end(), {turned, *next});
      return true;
    }
    for (double& component : turned.tangent) component = -component;
  }
  return false;
}

// A compartment that loses a tenth of itself in so short a way is on its way to 0.
Vector BranchTracer::extrapolated(double length) const {
  const CurvePoint& last = points_.back();
  Vector limit = last.position;
  for (std::size_t k = 0; k < limit.size(); ++k) {
    limit[k] += length * last.tangent[k];
    if (k < field_.size() && limit[k] < 0.9 * last.position[k]) limit[k] = 0;
  }
  limit.back() = std::clamp(limit.back(), range_.low, range_.high);
  return tidied(std::move(limit));
}

BranchTracer::End BranchTracer::end_of_range() {
  const CurvePoint last = points_.back();
  const double gap = gap_to_range_end(last);
  if (gap == 0) return {End::Kind::Range};
  if (const std::optional<CurvePoint> landed = land_on_range_end(last)) {
    points_.push_back(*landed);
    return {End::Kind::Range};
  }
  Vector limit = extrapolated(gap / last.tangent.back());
  limit.back() = gap > 0 ? range_.high : range_.low;
  for (std::size_t i = 0; i < field_.size(); ++i) {
    if (limit[i] > 1.01 * last.position[i] && last.position[i] > scale_[i]) return {End::Kind::Infinity};
  }
  return {End::Kind::Range, limit};
}

std::optional<BranchTracer::End> BranchTracer::end_at_fixed_parameter(double factor, double drift) const {
  if (points_.size() < 2) return std::nullopt;
  const CurvePoint& last = points_.back();
  // At a fold the parameter stands still too, but for one point only.
  const auto stands_still = [&](std::size_t i) {
    return std::ranges::all_of(std::span(points_).last(2), [&](const CurvePoint& point) {
      return std::abs(point.tangent.back() / point.tangent[i] * point.position[i]) <
             drift * curve_.scale_at(point.position, field_.size());
    });
  };
  double fastest = 0;
  for (std::size_t i = 0; i < field_.size(); ++i) {
    if (scale_[i] == 0 || !stands_still(i)) continue;
    if (last.tangent[i] > 0 && last.position[i] > factor * scale_[i]) return End{End::Kind::Infinity};
    if (last.tangent[i] < 0 && last.position[i] < highest_[i] / factor)
      fastest = std::max(fastest, -last.tangent[i] / last.position[i]);
  }
  if (fastest == 0) return std::nullopt;
  // Some of those that empty together fall as a power of the others. The slowest is the one that is linear.
  constexpr double kHighestPower = 8;
  double slowest = fastest;
  for (std::size_t i = 0; i < field_.size(); ++i) {
    const double rate = scale_[i] == 0 ? 0 : -last.tangent[i] / last.position[i];
    if (rate > fastest / kHighestPower) slowest = std::min(slowest, rate);
  }
  return End{End::Kind::Boundary, extrapolated(1 / slowest)};
}

bool BranchTracer::lies_between(const CurvePoint& from, const CurvePoint& to, const Vector& position) {
  constexpr double kSame = 1e-6;
  const double length = curve_.progress(from, to.position);
  if (!(curve_.distance(from.position, position) <= 2 * length + kSame)) return false;
  const double along = curve_.progress(from, position);
  if (along < -kShortestStep || along > length + kShortestStep) return false;
  const std::optional<CurvePoint> there = curve_.advance(from, along);
  return there && curve_.distance(there->position, position) < kSame;
}

bool BranchTracer::passes_through(const Vector& position) {
  for (std::size_t i = 0; i < field_.size(); ++i) {
    if ((scale_[i] == 0) != (position[i] == 0)) return false;
  }
  for (std::size_t k = 1; k < points_.size(); ++k) {
    if (lies_between(points_[k - 1], points_[k], position)) return true;
  }
  return false;
}

}  // namespace fmodc
