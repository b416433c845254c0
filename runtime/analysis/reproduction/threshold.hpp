#pragma once

#include "runtime/analysis/reproduction/disease_free.hpp"

// That R0 is a threshold of the whole model. F and V hold the infected compartments alone, so they cannot
// show that. Both checks throw UndefinedReproduction.
namespace fmodc {

// Infection must not come back to the infected compartments by way of others.
void require_no_other_carrier(VectorField& field, const DiseaseFree& free);

// A real eigenvalue of the whole Jacobian must be positive exactly when R0 > 1.
void require_agreement_with_eigenvalues(VectorField& field, const DiseaseFree& free,
                                        double reproduction_number);

}  // namespace fmodc
