#pragma once

#include "runtime/analysis/analysis.hpp"

namespace fmodc {

struct BranchPoint {
  double parameter = 0;
  std::vector<double> state;  // By compartment.
  Stability stability = Stability::Undecided;
};

struct SpecialPoint {
  enum class Kind { Transcritical, Fold, Hopf, Pitchfork };
  enum class Direction { None, Forward, Backward, Degenerate };

  Kind kind = Kind::Transcritical;
  BranchPoint point;
  Direction direction = Direction::None;  // Set where R0 = 1 on the disease-free branch.
};

std::string_view word_for(SpecialPoint::Kind kind);

struct EquilibriumBranch {
  EquilibriumKind kind = EquilibriumKind::Other;
  std::vector<BranchPoint> points;  // In order along the curve, the special ones included.
};

struct Bifurcation {
  std::vector<std::size_t> compartments;  // Those that are not set aside.
  std::vector<EquilibriumBranch> branches;
  std::vector<SpecialPoint> points;  // By ascending parameter.
  std::vector<std::string> notes;
};

// Follows the non-negative equilibria as a parameter or an initial value runs over `range`.
Bifurcation bifurcate(const Model& model, NodeId parameter, Interval range, std::optional<double> at_time);

}  // namespace fmodc
