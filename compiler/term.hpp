#pragma once

#include "compiler/graph.hpp"

namespace fmodc {

// A node with its graph, so that formulae can be built with ordinary operators.
struct Term {
  Graph* graph = nullptr;
  NodeId id = NodeId::Invalid;

  Term constant(int value) const { return {graph, graph->integer(value)}; }
  Term apply(Op op) const { return {graph, graph->make(op, id)}; }
  Term apply(Op op, Term b) const { return {graph, graph->make(op, id, b.id)}; }
  Term apply(Op op, Term b, Term c) const { return {graph, graph->make(op, id, b.id, c.id)}; }
};

inline Term operator+(Term a, Term b) { return a.apply(Op::Add, b); }
inline Term operator-(Term a, Term b) { return a.apply(Op::Subtract, b); }
inline Term operator*(Term a, Term b) { return a.apply(Op::Multiply, b); }
inline Term operator/(Term a, Term b) { return a.apply(Op::Divide, b); }
inline Term operator-(Term a) { return a.apply(Op::Negate); }
inline Term operator+(Term a, int b) { return a + a.constant(b); }
inline Term operator-(Term a, int b) { return a - a.constant(b); }
inline Term operator+(int a, Term b) { return b.constant(a) + b; }
inline Term operator-(int a, Term b) { return b.constant(a) - b; }
inline Term operator*(int a, Term b) { return b.constant(a) * b; }
inline Term squared(Term a) { return a.apply(Op::Power, a.constant(2)); }

}  // namespace fmodc
