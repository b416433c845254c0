#pragma once

#include "runtime/analysis/vector_field.hpp"

namespace fmodc {

// The rate of new infections into each compartment: the `infection` flows if there are any; otherwise the
// flows from an uninfected compartment into an infected one, and an equation's positive terms that hold an
// uninfected one.
std::vector<NodeId> new_infection_rates(VectorField& field);

// Initial values or slopes, with each infected compartment emptied into the one that its people came from.
std::vector<NodeId> without_infection(VectorField& field, std::span<const NodeId> new_infections,
                                      std::vector<NodeId> start);

}  // namespace fmodc
