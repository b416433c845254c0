#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/graph.hpp"

namespace fmodc {

using Register = std::uint32_t;

// Straight-line code for the part of some expressions that changes with time or state. The rest is lifted
// out: it reaches the tape as constants, loaded once for each set of parameters.
struct Tape {
  static constexpr Register kTime = 0;
  // Non-zero while switches keep their held values, which makes the expressions smooth across a step.
  static constexpr Register kHolding = 1;
  static constexpr Register kFirstState = 2;

  struct Instruction {
    Op op;
    Register result;
    Register a, b, c;
  };
  struct Constant {
    Register target;
    NodeId node;
  };
  struct Switch {
    Register actual;
    Register held;
    NodeId node;
    bool on_state;
  };

  std::vector<Instruction> code;
  std::vector<Constant> constants;
  std::vector<Switch> switches;
  std::vector<Register> results;
  std::size_t registers = 0;
  SeriesList series;
};

// `switches` are the nodes that can be held, in ascending order; the tape lists them in that order.
Tape lower_to_tape(const Graph& graph, std::span<const NodeId> roots, std::size_t states,
                   std::span<const NodeId> switches = {});

}  // namespace fmodc
