#pragma once

#include "compiler/evaluate.hpp"

namespace fmodc {

// A copy of `source` in which each pinned name is defined by its number, as if it had been written so. The
// nodes keep their order, which decides that of the terms in a formula. `images` gets the copy of each.
Graph with_settings(const Graph& source, std::span<const Pin> settings, NodeMap<NodeId>& images);

}  // namespace fmodc
