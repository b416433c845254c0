#pragma once

#include <memory>
#include <span>
#include <vector>

#include "compiler/model.hpp"
#include "compiler/time_marks.hpp"

namespace fmodc {

// Where some expressions stop being smooth, or change too suddenly for a long step to notice. Its tapes of
// the state list the same switches as the expressions' own.
struct Pieces {
  // One side of a condition on the state.
  struct Guard {
    NodeId written;  // The comparison, floor, ceil, min, max or abs, as the model has it.
    bool is_kink;    // The expressions are continuous across it.
    std::size_t switch_index;
  };

  TimeMarks time_marks;
  std::vector<Guard> guards;
  // By guard, a smooth expression that is negative once the held value of its switch is wrong.
  Tape margins;
  // Dimensionless expressions of the state, such as the argument of an exp. A pulse or a front is centred
  // where one of them turns or passes through zero, and is about as wide as it takes that one to change by 1.
  Tape fronts;
};

// Expressions whose every jump and kink is a switch, so that they are smooth while the switches are held.
struct PiecewiseTapes {
  Tape values;
  Tape derivatives;
  std::shared_ptr<const Pieces> pieces;
};

// `derivatives` are those of the `values`, if any are wanted.
PiecewiseTapes lower_piecewise(Graph& graph, std::span<const NodeId> values,
                               std::span<const NodeId> derivatives, std::size_t states);

}  // namespace fmodc
