#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/analysis/bifurcation/branch_tracer.hpp"

namespace fmodc {

struct LocatedPoint {
  SpecialPoint::Kind kind = SpecialPoint::Kind::Transcritical;
  Vector position;
  std::size_t segment = 0;  // It lies between this point of the branch and the next.
  // If the first real eigenvalue turns positive here, 1 when that is as the parameter rises and -1 when as it
  // falls.
  int growth_side = 0;
};

struct BranchStability {
  std::vector<Stability> verdicts;    // Of each point of the branch.
  std::vector<LocatedPoint> special;  // In order along it.
  bool searched = true;               // False if the eigenvalues were too uncertain to find those anywhere.
};

// `free` holds the family's directions, if the branch is one of a family.
BranchStability judge_branch(VectorField& field, BranchTracer& branch, const Indices& free);
Stability judge_position(VectorField& field, const Vector& position, const Indices& free);

// How a branch sets off from the point where it meets the boundary.
struct Departure {
  int side = 0;               // Of the parameter. 0 if that does not change.
  bool is_pitchfork = false;  // The parameter changes as an even power of the state.
};

// `end` is 0 for the start of the branch and 1 for its other end.
Departure departure_of(BranchTracer& branch, std::size_t end, const Vector& meeting);

}  // namespace fmodc
