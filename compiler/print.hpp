#pragma once

#include <optional>
#include <string>

#include "compiler/graph.hpp"

namespace fmodc {

// The expression in .fmod syntax, with the model's own names and no needless brackets.
std::string to_text(const Graph& graph, NodeId root);

// The same, unless it is longer than `limit` bytes. Shared parts can make the text exponentially long.
std::optional<std::string> to_text(const Graph& graph, NodeId root, std::size_t limit);

// Whether the kth operand of an operation is written in brackets.
bool needs_brackets(const Graph& graph, NodeId id, std::size_t k);
// Whether the kth operand of a function is left out when it is written.
bool is_implied(const Graph& graph, NodeId call, std::size_t k);

}  // namespace fmodc
