#pragma once

#include "compiler/evaluate.hpp"
#include "compiler/model.hpp"
#include "runtime/simulate/simulator.hpp"

namespace fmodc {

// A solver's failure in the modeller's words: when, in which compartment or flow, and the likely cause.
Diagnostic report_failure(const Model& model, std::span<const Pin> pins, const SchemeOptions& scheme,
                          const Failure& failure);

// The warnings that a solve's summary can give rise to. `effect` says what the rounding does to the result.
Diagnostic report_lost_rise(const Model& model, const LostRise& rise);
Diagnostic report_coarse_rate(const Model& model, std::span<const Pin> pins, const CoarseRate& coarse,
                              const std::string& effect);

}  // namespace fmodc
