#pragma once

#include "runtime/analysis/equilibria/rest_points.hpp"

// An equilibrium can lie just where a min, max, abs, floor or condition changes, as a disease-free one does
// for max(0, I). The derivative of the formula as written is then that of whichever side its test happens to
// favour.
namespace fmodc {

// The point and the pinned values as ranges for enclose(), as wide as they are uncertain.
Ranges ranges_at(const VectorField& field, const RestPoint& point);

// Whether a min, max, abs, floor or condition of the state lies under the roots.
bool has_kinks(const Graph& graph, std::span<const NodeId> roots);

// Whether the node is one that changes its form, and does so within these ranges of its operands.
bool is_on_kink(const Graph& graph, NodeId id, const Ranges& ranges);

// Some functions as they are next to an equilibrium, among the positive states that obey the laws.
struct FeasibleSide {
  FeasibleSide() = default;
  FeasibleSide(VectorField& field, std::vector<NodeId> written, std::span<const ConservationLaw> laws,
               const RestPoint& point);

  // Why one of these functions, each 0 at the point, has no derivative there. Empty if all have.
  std::string obstacle(VectorField& field, const Indices& rows, const RestPoint& point) const;

  std::vector<NodeId> functions;
  std::vector<NodeId> settled;  // The kinks, as written, that were replaced by their only feasible side.
  std::vector<NodeId> open;     // Those that are left in `functions`, since both sides may be feasible.
};

// "`max(0, I)`", or a plain word for one that is too long.
std::string kink_text(const VectorField& field, NodeId kink);

}  // namespace fmodc
