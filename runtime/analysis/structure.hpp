#pragma once

#include "runtime/analysis/vector_field.hpp"

// What the model's equations say at the current values before any is solved. A parameter that is 0 can cut a
// dependence or create a conservation law.
namespace fmodc {

// Leaves out, repeatedly, the compartments on which no remaining rate depends.
Indices compartments_that_matter(VectorField& field);

// Finds the conservation laws, with their totals at `start`. A sum over different operators is not conserved,
// and nor is one that the slopes move.
Subsystem make_subsystem(VectorField& field, Indices unknowns, std::vector<NodeId> rates,
                         std::span<const NodeId> start, const Vector& slopes);

// Such as "the slopes change S + I by 1 in each unit of time", for a sum whose rates cancel. Empty if they do
// not.
std::string drift_text(VectorField& field, const Weights& weights, const Vector& slopes);

// Whether the expression is exactly 0 at the current values, whatever the state.
bool vanishes(VectorField& field, NodeId node);

// A constant's exact value, or the decimal of its double if it has none.
Rational exact_value(VectorField& field, NodeId constant);

}  // namespace fmodc
