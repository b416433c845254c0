#pragma once

#include <string>

#include "compiler/evaluate.hpp"
#include "compiler/model.hpp"

namespace fmodc {

// The faults that depend on the numbers: undefined constants, orders and times out of range, and so on.
Diagnostics check_values(const Model& model, const Values& values);

// The same, but only the warnings are returned; the first error is thrown as ModelError.
Diagnostics require_valid(const Model& model, const Values& values);

Operator operator_of(const Derivative& derivative, const Values& values);

// Why `root` is not finite, in words such as "`log(y)` takes the logarithm of -0.5".
std::string explain_undefined(const Graph& graph, const Values& values, NodeId root);

}  // namespace fmodc
