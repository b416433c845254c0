#pragma once

#include <cmath>

#include "runtime/analysis/evaluator.hpp"

namespace fmodc {

// Pseudo-arclength continuation of a subsystem's equilibria in the field's first setting, with some
// compartments held empty. A position is the state followed by the parameter.
class Continuation {
 public:
  struct CurvePoint {
    Vector position;
    Vector tangent;  // Of length 1 when each coordinate is measured against its scale.
  };

  // `scale` has the usual size of each coordinate; it is 0 for a compartment that does not move. Near 0 the
  // parameter's scale shrinks with it, down to `finest`.
  Continuation(VectorField& field, const Subsystem& system, Vector scale, double finest = HUGE_VAL);

  // The point of the curve that lies `step_size` along the tangent. Absent if Newton's method does not find
  // it.
  std::optional<CurvePoint> advance(const CurvePoint& from, double step_size);
  // The tangent that the equations have at `position`, on the side of that of `near`.
  std::optional<Vector> tangent_at(const Vector& position, const CurvePoint& near);

  // Far from its usual size a coordinate is measured against itself, so that each decade takes a few steps.
  double scale_at(const Vector& position, std::size_t k) const;
  // These three measure with the scales at their first argument.
  double distance(const Vector& a, const Vector& b) const;
  // The step size that leads from `from` to the point of the curve at `position`.
  double progress(const CurvePoint& from, const Vector& position) const;
  // The cosine of the turn between two tangents.
  double alignment(const CurvePoint& a, const CurvePoint& b) const;

 private:
  // The equations in scaled coordinates. The last row keeps a correction at right angles to the tangent.
  struct Bordered {
    Matrix slopes;
    Vector residual;
  };

  std::optional<Bordered> linearize(const Vector& position, const CurvePoint& near);
  std::optional<Vector> tangent_of(Bordered system, const Vector& position, const CurvePoint& near) const;
  double dot(const Vector& at, const Vector& a, const Vector& b) const;

  VectorField& field_;
  Vector scale_;
  double finest_;
  Indices moving_;
  std::vector<NodeId> equations_;
  std::vector<Partial> slopes_;
  std::optional<Evaluator> evaluator_;
};

}  // namespace fmodc
