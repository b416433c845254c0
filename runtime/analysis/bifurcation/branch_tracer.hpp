#pragma once

#include "runtime/analysis/bifurcation/continuation.hpp"
#include "runtime/analysis/equilibria/residual.hpp"

namespace fmodc {

// Follows one curve of equilibria both ways from a point of it, through folds and corners, until it ends.
// Every point passes the residual check. Stability plays no part here.
class BranchTracer {
 public:
  using CurvePoint = Continuation::CurvePoint;

  struct End {
    enum class Kind {
      Range,     // The parameter's range ends.
      Boundary,  // A compartment empties.
      Infinity,
      Closed,  // The last point is the first again.
      Lost,
    };

    Kind kind = Kind::Lost;
    Vector limit = {};  // The position that the curve tends to, if that lies beyond its last point.
  };

  // `system` holds the equations to follow. `scale` is as for Continuation, without the parameter's.
  BranchTracer(VectorField& field, const Subsystem& system, Vector scale, Interval range);

  // False if no curve leads away from the seed.
  bool trace(const Vector& seed);
  bool passes_through(const Vector& position);
  bool is_equilibrium(const Vector& position);
  // Sets a parameter that is 0 but for rounding to 0.
  Vector tidied(Vector position) const;

  // In order, with tangents that point onwards. A corner comes twice, once with each tangent.
  const std::vector<CurvePoint>& points() const { return points_; }
  const std::array<End, 2>& ends() const { return ends_; }
  const Vector& scale() const { return scale_; }
  Continuation& curve() { return curve_; }

 private:
  End follow();
  std::optional<CurvePoint> step(const CurvePoint& from, double step_size);
  std::optional<CurvePoint> land_on_range_end(const CurvePoint& from);
  bool continues(const CurvePoint& from, const CurvePoint& to, double step_size);
  bool turn_corner();
  bool lies_between(const CurvePoint& from, const CurvePoint& to, const Vector& position);

  double gap_to_range_end(const CurvePoint& point) const;
  End end_of_range();
  // The end of a curve on which a compartment has moved by more than `factor` from its usual size, while the
  // parameter moves by less than `drift` of its scale for each e-fold of that compartment.
  std::optional<End> end_at_fixed_parameter(double factor, double drift) const;
  Vector extrapolated(double length) const;

  VectorField& field_;
  Interval range_;
  Vector scale_;
  Continuation curve_;
  ResidualCheck check_;
  std::vector<CurvePoint> points_;
  std::array<End, 2> ends_;
  Vector highest_;  // Of each coordinate so far.
};

}  // namespace fmodc
