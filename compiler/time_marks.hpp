#pragma once

#include <span>

#include "compiler/model.hpp"

namespace fmodc {

// Finds, in the parts of `rates` that depend on time alone, everything that a long step could pass unseen.
TimeMarks find_time_marks(Graph& graph, std::span<const NodeId> rates);

}  // namespace fmodc
