#pragma once

#include "runtime/analysis/equilibria/rest_points.hpp"

namespace fmodc {

// A Jacobian at an equilibrium, without the directions that conservation laws rule out.
struct Linearization {
  Matrix jacobian;
  Matrix uncertainty;  // Of each entry, from rounding.
  std::vector<Operator> operators;
  std::size_t neutral = 0;             // Zero eigenvalues that belong to directions along a family.
  std::vector<Partial> partials = {};  // The formulae behind the Jacobian, by compartment.
  std::string one_sided = {};  // A kink at the point, of which only one side is feasible and was taken.
  std::string obstacle = {};   // Why there is no linearisation, if there is none.
};

Linearization linearize(VectorField& field, const Subsystem& system, const RestPoint& point);

// Copies of the Jacobian, moved each way by well over its uncertainty. What they disagree on is borderline.
std::vector<Matrix> perturbed_copies(const Linearization& local);

// The eigenvalues, the critical order and the verdict for the declared operators.
LocalStability judge(const Linearization& local);

// Above order 1 nothing damps a slope along a conserved sum or a family, which the Jacobian leaves out.
void allow_for_slopes(LocalStability& result, VectorField& field, const RestPoint& point);

inline LocalStability judge_point(VectorField& field, const Subsystem& system, const RestPoint& point) {
  return judge(linearize(field, system, point));
}

// What changes at a bifurcation, with no allowance for rounding.
struct UnstableModes {
  int growing = 0;              // Real, positive eigenvalues.
  std::optional<int> unstable;  // By the operators' test.
  bool near_zero = false;

  bool differs_from(const UnstableModes& other) const {
    return (growing - other.growing) % 2 != 0 || (unstable && other.unstable && unstable != other.unstable);
  }
};

UnstableModes count_unstable_modes(const Linearization& local);
// The same without the counts that rounding could change. Absent if it could change `growing` by one.
std::optional<UnstableModes> certain_unstable_modes(const Linearization& local);

// The zeros of det(I - diag(a + b s^-k) J) with Re s >= 0, by the argument principle. Absent if one lies too
// near the imaginary axis to tell.
std::optional<int> count_unstable_zeros(const Matrix& jacobian, std::span<const Operator> operators);

}  // namespace fmodc
