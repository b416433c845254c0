#pragma once

#include "runtime/analysis/vector_field.hpp"

// What the model's equations say at the current values before any is solved. A parameter that is 0 can cut a
// dependence or create a conservation law.
namespace fmodc {

// Leaves out, repeatedly, the compartments on which no remaining rate depends.
Indices compartments_that_matter(VectorField& field);

// Finds the conservation laws, with their totals at `start`. A sum over different operators is not conserved.
Subsystem make_subsystem(VectorField& field, Indices unknowns, std::vector<NodeId> rates,
                         std::span<const NodeId> start);

// Whether the expression is exactly 0 at the current values, whatever the state.
bool vanishes(VectorField& field, NodeId node);

}  // namespace fmodc
