#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "compiler/evaluate.hpp"
#include "runtime/algebra/fraction.hpp"

namespace fmodc {

struct AlgebraOptions {
  enum class Names {
    Kept,      // Parameters and constant lets are symbols.
    Expanded,  // Only the parameters that are defined by numbers are symbols.
    Numbers,   // Every constant is its current value.
  };

  Names names = Names::Kept;
  bool keep_state_lets = false;
  bool drop_zero_parameters = false;
  // 1 / x is a symbol of its own when x varies, which avoids common denominators.
  bool opaque_division = false;
  double budget = 1e6;
};

// Translates between graph nodes and rational functions. Whatever is not rational, such as exp(-k * I), is
// one more variable, so a result of zero is a proof but a result that is not zero need not be a disproof.
class Algebra {
 public:
  // `roots` are the expressions that will be translated; they fix the number of variables.
  Algebra(Graph& graph, std::span<const Pin> pins, std::span<const NodeId> roots,
          const AlgebraOptions& options);

  Fraction fraction(NodeId root);
  Fraction constant(const Rational& value) { return Polynomial(ring_, value); }
  Fraction symbol(NodeId node) { return Polynomial::variable(ring_, variable(node)); }
  // Factored, and with common factors drawn out of sums where that is shorter.
  NodeId express(const Fraction& value);
  // The same value with each sum among its factors as one symbol, so that products of them stay short.
  Fraction abbreviate(const Fraction& value);
  // Also knows that sqrt(x)^2 = x.
  bool is_zero(const Fraction& value);

  Variable variable(NodeId node);
  NodeId node(Variable v) const { return nodes_[v]; }
  Graph& graph() { return *graph_; }
  std::span<const Pin> pins() const { return pins_; }
  Ring& ring() { return ring_; }
  // Whether an irrational constant had to be rounded.
  bool rounded() const { return rounded_; }

 private:
  std::optional<Fraction> as_leaf(NodeId id);
  Fraction apply(NodeId id);
  std::optional<Fraction> fold_numbers(Op op, std::span<const Fraction> operands);
  Fraction power(const Fraction& base, const Fraction& exponent);
  Fraction opaque(Op op, std::span<const Fraction> operands);

  Graph* graph_;
  std::span<const Pin> pins_;
  AlgebraOptions options_;
  Ring ring_;
  std::vector<NodeId> nodes_;
  std::unordered_map<NodeId, Variable> variables_;
  std::unordered_map<NodeId, Fraction> known_;
  // Lets that were expanded, so that a factor equal to one can have its name again.
  std::vector<std::pair<Polynomial, NodeId>> names_;
  bool rounded_ = false;
};

// A decimal if it has a short one, else a quotient.
NodeId number_node(Graph& graph, const Rational& value);

}  // namespace fmodc
