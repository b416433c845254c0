#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "compiler/operators.hpp"
#include "runtime/schemes/piecewise.hpp"

namespace fmodc {

// Where the Jacobian can be non-zero, row by row.
struct SparsePattern {
  std::vector<std::uint32_t> row_start;
  std::vector<std::uint32_t> column;

  std::size_t size() const { return row_start.size() - 1; }
};

// Whether a w, the factor on f in the local term, is infinite at the start.
inline bool has_unbounded_gain(const Operator& op) { return op.a > 0 && op.theta < 1; }

// The constants of one solve, by compartment.
struct Problem {
  double start = 0;
  double end = 0;
  std::vector<Operator> operators;
  std::vector<double> initial;
  std::vector<double> slope;
};

// All that a scheme knows of a model's right-hand side f(t, y).
class System {
 public:
  virtual ~System() = default;

  virtual const SparsePattern& pattern() const = 0;
  // Only the first `width` lanes need be right.
  virtual void rates(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> f, std::size_t width) = 0;
  // In the order of the pattern.
  virtual void jacobian(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> entries) = 0;
  // The rounding error of the latest rates, in the last lane.
  virtual void rounding_errors(std::span<double> errors) = 0;

  // Whether the rates are rounded the other way, to show how much a result owes to rounding.
  virtual bool rounds_otherwise() const = 0;

  virtual Piecewise& pieces() = 0;
};

}  // namespace fmodc
