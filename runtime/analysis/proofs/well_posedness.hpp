#pragma once

#include "runtime/analysis/proofs/invariance.hpp"

namespace fmodc {

// Positivity, a bound on the total, and the contraction argument for existence, uniqueness and Ulam-Hyers
// stability.
WellPosedness judge_well_posedness(VectorField& field, const std::optional<TotalBound>& bound);

}  // namespace fmodc
