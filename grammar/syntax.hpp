#pragma once

#include <optional>
#include <string>
#include <vector>

#include "grammar/source.hpp"

namespace fmodc::syntax {

struct Name {
  std::string text;
  Span span;
};

struct Expression {
  // Sums, products and comparisons are flat lists, so that a long one is not a deep tree.
  enum class Kind { Number, Name, Call, Chain, Negate, Not, If };

  Kind kind = Kind::Number;
  Span span;
  std::string text;  // The digits, the name or the function.
  std::vector<Expression> operands;
  // In a chain, the operator that joins this operand to the one before. Empty for an implicit product.
  std::string joined_by;
};

struct Assignment {
  std::optional<Name> name;  // Absent for a positional argument.
  Expression value;
};

struct Statement {
  enum class Kind {
    Unknown,
    Model,                    // name, text
    Parameter,                // name, value, low, high, text
    Compartment,              // name, value, slope, text
    Let,                      // name, value
    Output,                   // name, value, text
    Flow,                     // name (the source), target, value
    Infection,                // as Flow
    Equation,                 // name, value
    Infected,                 // names
    Derivative,               // name, assignments, names
    Scenario,                 // name, assignments
    Time,                     // low, high, value (the step), text
    ClaimReproductionNumber,  // value
    ClaimEquilibrium,         // assignments
    ClaimJacobian,            // name (the row), target (the column), value
    ClaimStable,              // name
    ClaimUnstable,            // name
    ClaimBound,               // value, high
    ClaimLyapunov,            // name, value
  };

  Kind kind = Kind::Unknown;
  Span span;
  // A broken statement keeps what was read of it, so that the name it declares causes no further errors.
  bool broken = false;
  std::optional<Name> name;
  std::optional<Name> target;
  std::vector<Name> names;
  std::optional<Expression> value;
  std::optional<Expression> low;
  std::optional<Expression> high;
  std::optional<Expression> slope;
  std::vector<Assignment> assignments;
  std::string text;
};

}  // namespace fmodc::syntax
