#pragma once

#include <span>
#include <string_view>

#include "compiler/graph.hpp"
#include "compiler/interval.hpp"
#include "compiler/term.hpp"

namespace fmodc {

// An operation's operands and result, each with its derivative.
struct ChainRule {
  Term a, b, c;
  Term da, db, dc;
  Term self;
};

// Everything that the program knows about one operator or function of the language.
struct Operation {
  Op op;
  std::string_view spelling;
  std::uint8_t arity;
  double (*evaluate)(double a, double b, double c);
  Interval (*enclose)(Interval a, Interval b, Interval c);
  // Null for an operation that is constant between its jumps.
  Term (*differentiate)(const ChainRule& x);
};

// Those that a model can name.
std::span<const Operation> operations();

const Operation* find_operation(std::string_view spelling);

// Not for leaves and names.
const Operation& operation(Op op);

// These serve every operation. Those that read a series have no `evaluate` and `enclose` of their own.
double evaluate(Op op, double a, double b, double c, const SeriesList& series);
Interval enclose(Op op, Interval a, Interval b, Interval c, const SeriesList& series);

template <typename... Ops>
constexpr bool is_one_of(Op op, Ops... listed) {
  return ((op == listed) || ...);
}

inline bool is_leaf(Op op) {
  return is_one_of(op, Op::Invalid, Op::Number, Op::Pi, Op::Time, Op::State, Op::Equilibrium);
}
inline bool is_name(Op op) { return is_one_of(op, Op::Parameter, Op::Initial, Op::Let); }
// Those that keep a rational function rational.
inline bool is_arithmetic(Op op) {
  return is_one_of(op, Op::Add, Op::Subtract, Op::Multiply, Op::Divide, Op::Negate);
}
inline bool is_comparison(Op op) {
  return is_one_of(op, Op::Less, Op::LessEqual, Op::Greater, Op::GreaterEqual, Op::Equal, Op::NotEqual);
}
inline bool is_logical(Op op) { return is_one_of(op, Op::And, Op::Or, Op::Not, Op::If); }
// Written as a call, such as exp(x).
inline bool is_function(Op op) {
  return !(is_leaf(op) || is_name(op) || is_arithmetic(op) || op == Op::Power || is_comparison(op) ||
           is_logical(op));
}
inline bool reads_series(Op op) { return is_one_of(op, Op::Piece, Op::Series); }
// A switch is where an expression can jump.
inline bool is_switch(Op op) {
  return is_comparison(op) || op == Op::Floor || op == Op::Ceil || op == Op::Piece;
}

}  // namespace fmodc
