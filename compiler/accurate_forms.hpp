#pragma once

#include "compiler/graph.hpp"

namespace fmodc {

// A node with the same value as the operation, but without its cancellation; Invalid if there is none to be
// had. In doubles, 1 - exp(-x) is 0 for any x below 1e-16, and an epidemic with that rate never starts.
//
// The forms that are mended are a sum with two terms whose ratio is near -1 by its very shape, the logarithm
// of such a ratio, and a high power of one. They are found through lets, common factors and other terms.
NodeId accurate_form(Graph& graph, const Node& operation);

}  // namespace fmodc
