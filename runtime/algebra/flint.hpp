#pragma once

// FLINT, loaded on first use. Loading it takes longer than a whole simulation, which does not need it.
// Only the .cpp files of this folder include this header.

#include <flint/fmpq_mat.h>
#include <flint/fmpq_mpoly_factor.h>

#include "base/shared_library.hpp"
#include "runtime/algebra/rational.hpp"

#define FLINT(function) FMODC_IMPORT(FMODC_FLINT_LIBRARY, function)

namespace fmodc {

static_assert(sizeof(Rational) == sizeof(fmpq));

inline fmpq* raw(Rational& x) { return reinterpret_cast<fmpq*>(&x); }
inline const fmpq* raw(const Rational& x) { return reinterpret_cast<const fmpq*>(&x); }

}  // namespace fmodc
