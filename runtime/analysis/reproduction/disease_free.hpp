#pragma once

#include <stdexcept>

#include "runtime/analysis/stability/kinks.hpp"

namespace fmodc {

// Says which premise of the next-generation method fails.
class UndefinedReproduction : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The state in which an outbreak starts.
struct DiseaseFree {
  Indices infected;                    // Those that some rate depends on.
  std::vector<NodeId> new_infections;  // By compartment.
  Subsystem system;                    // The uninfected compartments when nobody is infected.
  RestPoint point;
  FeasibleSide side;  // Of every compartment's rate, and then of its new infections.
};

// Where several exist, the one that the infection-free system settles to once the initially infected are put
// back among the susceptible. Throws UndefinedReproduction.
DiseaseFree find_disease_free(VectorField& field);

}  // namespace fmodc
