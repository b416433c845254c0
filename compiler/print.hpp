#pragma once

#include <string>

#include "compiler/graph.hpp"

namespace fmodc {

// The expression in .fmod syntax, with the model's own names and no needless brackets.
std::string to_text(const Graph& graph, NodeId root);

}  // namespace fmodc
