#pragma once

#include "runtime/schemes/stage_entries.hpp"

namespace fmodc {

// A = V diag(values) V^-1, split into real and imaginary parts.
struct Eigenbasis {
  ComplexLanes values;
  StageMatrix vectors_re, vectors_im;
  StageMatrix inverse_re, inverse_im;
};

Eigenbasis diagonalize(const StageMatrix& matrix);

}  // namespace fmodc
