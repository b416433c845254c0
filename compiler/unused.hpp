#pragma once

#include <span>

#include "compiler/model.hpp"

namespace fmodc {

// Warns of the parameters among those that were compiled with a new value, or are `set` or `varied` since, on
// which nothing in the model depends, nor anything that is reported or observed. A family draws a warning
// only if that holds for all its elements there. Such a parameter no longer follows its definition, so that
// does not count as a use. Claims and ranges can use a value that is set, but not one that changes from run
// to run.
Diagnostics unused_parameters(const Model& model, std::span<const NodeId> set,
                              std::span<const NodeId> varied);

}  // namespace fmodc
