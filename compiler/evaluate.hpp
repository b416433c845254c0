#pragma once

#include <span>

#include "compiler/graph.hpp"
#include "compiler/interval.hpp"

namespace fmodc {

// Gives a parameter or an initial value a number in place of its definition. What is defined from it follows.
struct Pin {
  NodeId node = NodeId::Invalid;
  double value = 0;
};

using Values = NodeMap<double>;

// Every node's value at one time and state. What needs a state or a time that is not given is NaN.
Values evaluate(const Graph& graph, std::span<const Pin> pins, double time, std::span<const double> state);

// The constant nodes alone: the work that is done once for each set of parameters.
Values evaluate_constants(const Graph& graph, std::span<const Pin> pins = {});

// One expression's value. Here a pin may also give a compartment or the time; one that has none is NaN.
double value_at(const Graph& graph, NodeId root, std::span<const Pin> pins);

using Ranges = std::unordered_map<NodeId, Interval>;

// Rigorous bounds on the roots, and on every node under them, given ranges for some leaves and names.
Ranges enclose(const Graph& graph, std::span<const NodeId> roots, Ranges ranges);

// The innermost operation under `root` that turns finite operands into a value that is not.
NodeId first_undefined(const Graph& graph, const Values& values, NodeId root);

}  // namespace fmodc
