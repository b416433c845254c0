#pragma once

#include "runtime/analysis/bifurcation/branch_tracer.hpp"

namespace fmodc {

struct ListedPoint {
  Vector position;
  Stability stability = Stability::Undecided;
  bool special = false;
};

// The tracer takes many short steps next to an end or a corner. This keeps the points that a reader can tell
// apart, and cuts short an end at infinity.
std::vector<ListedPoint> thinned(std::vector<ListedPoint> points, BranchTracer& branch);

}  // namespace fmodc
