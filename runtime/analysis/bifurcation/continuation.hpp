#pragma once

#include "runtime/analysis/evaluator.hpp"
#include "runtime/analysis/vector_field.hpp"

namespace fmodc {

// Pseudo-arclength continuation of a subsystem's equilibria in the field's first setting, with some
// compartments held empty. A position is the state followed by the parameter.
class Continuation {
 public:
  struct CurvePoint {
    Vector position;
    Vector tangent;  // Of length 1 when each coordinate is measured against its scale.
  };

  // `scale` has the usual size of each coordinate; it is 0 for a compartment that does not move.
  Continuation(VectorField& field, const Subsystem& system, Vector scale);

  // The point of the curve that lies `step_size` along the tangent. Absent if Newton's method does not find
  // it.
  std::optional<CurvePoint> advance(const CurvePoint& from, double step_size);
  double distance(const Vector& a, const Vector& b) const;
  // The cosine of the turn between two tangents.
  double alignment(const CurvePoint& a, const CurvePoint& b) const;

 private:
  // Grows with the state, so that a branch that runs off to infinity does so in few steps.
  double scale_at(const Vector& position, std::size_t k) const;

  VectorField& field_;
  Vector scale_;
  Indices moving_;
  std::vector<NodeId> equations_;
  std::vector<Partial> slopes_;
  std::optional<Evaluator> evaluator_;
};

}  // namespace fmodc
