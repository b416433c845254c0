#pragma once

#include <span>
#include <vector>

#include "compiler/graph.hpp"

namespace fmodc {

struct Partial {
  std::size_t row = 0;
  std::size_t column = 0;
  NodeId node = NodeId::Invalid;
};

// The derivatives of `functions` by `variables` that are not identically zero, sorted by row and column.
// A variable is any leaf or name; other names are followed into their definitions.
std::vector<Partial> differentiate(Graph& graph, std::span<const NodeId> functions,
                                   std::span<const NodeId> variables);

NodeId differentiate(Graph& graph, NodeId function, NodeId variable);

}  // namespace fmodc
