#pragma once

#include <span>

#include "compiler/tape.hpp"

namespace fmodc {

// Expressions of time alone whose changes of value mark where a step must end.
struct TimeMarks {
  Tape tape;
  // The first results mark jumps and kinks. The rest mark the middle of a smooth pulse or front.
  std::size_t breakpoints = 0;
};

inline bool is_kink(Op op) { return op == Op::Abs || op == Op::Min || op == Op::Max; }

// Finds, in the parts of `rates` that depend on time alone, everything that a long step could pass unseen.
TimeMarks find_time_marks(Graph& graph, std::span<const NodeId> rates);

}  // namespace fmodc
