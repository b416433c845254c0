#pragma once

#include "compiler/evaluate.hpp"
#include "compiler/model.hpp"
#include "runtime/simulate/simulator.hpp"

namespace fmodc {

// A solver's failure in the modeller's words: when, in which compartment or flow, and the likely cause.
Diagnostic report_failure(const Model& model, std::span<const Pin> pins, const SchemeOptions& scheme,
                          const Failure& failure);

}  // namespace fmodc
