#pragma once

#include <optional>
#include <span>

#include "runtime/schemes/step.hpp"
#include "runtime/schemes/system.hpp"

namespace fmodc {

// The first fraction of the step after `earliest` at which a condition on the state no longer has its held
// value. `scratch` has room for every compartment.
std::optional<double> locate_switch(System& system, const Step& step, double earliest,
                                    std::span<Lanes> scratch);

}  // namespace fmodc
