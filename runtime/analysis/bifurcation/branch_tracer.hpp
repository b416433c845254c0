#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/bifurcation/continuation.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace fmodc {

// Follows one branch both ways from a point of it, and locates the points where its stability changes.
class BranchTracer {
 public:
  // `system` holds the equations to follow, and `free` the family's directions if the branch is one of a
  // family.
  BranchTracer(VectorField& field, const Subsystem& system, Vector scale, Indices free, Interval range,
               Bifurcation& result)
      : field_(field),
        curve_(field, system, scale),
        scale_(std::move(scale)),
        free_(std::move(free)),
        range_(range),
        result_(result) {}

  // Empty if the curve has no tangent at the seed.
  std::vector<BranchPoint> trace(const Vector& seed);
  bool passes_through(const EquilibriumBranch& branch, const Vector& seed) const;

 private:
  using CurvePoint = Continuation::CurvePoint;

  // True if the branch closes on itself.
  bool follow(CurvePoint place, std::vector<BranchPoint>& points);
  void locate_changes(const CurvePoint& from, UnstableModes before, const CurvePoint& to, double step_size,
                      std::vector<BranchPoint>& points);
  void end_on_boundary(const CurvePoint& place, std::vector<BranchPoint>& points) const;
  Linearization linearize_at(const CurvePoint& place);
  BranchPoint point_at(const CurvePoint& place);

  VectorField& field_;
  Continuation curve_;
  Vector scale_;
  Indices free_;
  Interval range_;
  Bifurcation& result_;
};

}  // namespace fmodc
