#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/source.hpp"

namespace fmodc::syntax {

struct Expression {
  enum class Kind {
    Number,
    Name,
    Call,
    Chain,  // Sums, products and comparisons are flat lists, so that a long one is not a deep tree.
    Negate,
    Not,
    If,
    // The rest are gone once the model is written out; see compiler/expand/.
    Element,  // text[operands]
    List,
    Text,
    Option,  // text = operand, among a call's arguments
    Loop,    // for text in operand, or in operand..operand
    Filter,  // if operand, after the loops
  };

  Kind kind = Kind::Number;
  Span span;
  std::string text;  // The digits, the name, the function, or what is between the quotes.
  std::vector<Expression> operands;
  // In a chain, the operator that joins this operand to the one before. Empty for an implicit product.
  std::string joined_by;
};

struct Name {
  std::string text;
  Span span;
  std::vector<Expression> subscripts = {};
};

struct Assignment {
  std::optional<Name> name;  // Absent for a positional argument.
  Expression value;
  std::vector<Expression> loops = {};
};

struct Statement {
  enum class Kind {
    Unknown,
    Model,                    // name, text
    Parameter,                // name, value, low, high, text
    Compartment,              // name, value, slope, text
    Let,                      // name, value
    Output,                   // name, value, text
    Input,                    // name, value, text
    Function,                 // name, names, value, text
    Use,                      // name, or text for a file
    Index,                    // name, and a list as value or else low and high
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
  std::vector<Expression> loops;
  std::string text;
};

}  // namespace fmodc::syntax
