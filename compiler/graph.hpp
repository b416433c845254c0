#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/series.hpp"

namespace fmodc {

// The order means nothing: compiler/operations.hpp says what kind each is.
// clang-format off
enum class Op : std::uint8_t {
  Add, Subtract, Multiply, Divide, Negate, Power,
  Exp, Log, Log10, Sqrt, Abs, Min, Max, Floor, Ceil, Mod, Sin, Cos, Tan, Atan, Sinh, Cosh, Tanh,
  Erf, Gamma, Polygamma, MittagLeffler,
  // exp(x) - 1, log(1 + x) and 1 - erf(x) without their cancellation. A model cannot name these.
  Expm1, Log1p, Erfc,
  // Piece(t, k) is the piece of the kth series that holds t, and Series(t, piece, k) its value at t.
  Piece, Series,
  Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual, And, Or, Not, If,
  // Names, whose operand is their definition.
  Parameter, Initial, Let,
  // Leaves. Invalid stands for an expression whose error is already reported.
  Number, Pi, Time, State, Equilibrium, Invalid,
};
// clang-format on

// Operands always have smaller ids than their users, so ascending order is evaluation order.
enum class NodeId : std::uint32_t { Invalid = 0 };

struct Dependence {
  bool state = false;
  bool time = false;
  bool parameter = false;
  bool invalid = false;

  bool constant() const { return !state && !time; }
};

struct Node {
  Op op = Op::Invalid;
  std::uint8_t arity = 0;
  Dependence depends;
  std::uint32_t index = 0;  // Which number, compartment, parameter or let.
  std::array<NodeId, 3> operand{};
  // If valid, an earlier node with the same value and less rounding error. Numbers come from that one, and
  // formulae from this one.
  NodeId computed_as = NodeId::Invalid;

  std::span<const NodeId> operands() const { return {operand.data(), arity}; }
};

// A literal, exactly digits × 10^exponent.
struct Decimal {
  std::string digits;
  int exponent = 0;
  double value = 0;
};

template <typename T>
class NodeMap {
 public:
  NodeMap() = default;
  explicit NodeMap(std::size_t size, const T& fill = T()) : items_(size, fill) {}
  T& operator[](NodeId id) { return items_[static_cast<std::size_t>(id)]; }
  const T& operator[](NodeId id) const { return items_[static_cast<std::size_t>(id)]; }
  std::size_t size() const { return items_.size(); }

 private:
  std::vector<T> items_;
};

// An arena of interned expressions: equal expressions have equal ids. Construction folds only what is
// exact, so that the symbolic side sees the numbers as they were written.
class Graph {
 public:
  Graph();

  NodeId integer(std::int64_t value);
  // `text` is an unsigned decimal literal. The result is Invalid if no double is near it.
  NodeId decimal(std::string_view text);
  // The shortest decimal that reads back as the finite `value`.
  NodeId real(double value);
  NodeId leaf(Op op, std::size_t index, const std::string& name);
  NodeId named(Op op, std::size_t index, const std::string& name, NodeId definition);
  NodeId make(Op op, NodeId a, NodeId b = {}, NodeId c = {});
  // A part of some node's `computed_as`. It is not folded, and is never the same node as one that `make`
  // gives.
  NodeId auxiliary(Op op, NodeId a, NodeId b = {}, NodeId c = {});
  NodeId time() { return leaf(Op::Time, 0, "t"); }
  NodeId pi() { return leaf(Op::Pi, 0, "pi"); }

  // The series as a function of t.
  NodeId add_series(Series series);
  const SeriesList& series() const { return series_; }

  struct Summand {
    NodeId node;
    bool subtracted = false;
  };
  // A long sum becomes a balanced tree, which keeps its gradient's cost near linear.
  NodeId sum(std::span<const Summand> terms);

  Node operator[](NodeId id) const { return nodes_[static_cast<std::size_t>(id)]; }
  std::size_t size() const { return nodes_.size(); }
  const std::string& name(NodeId id) const { return names_.at(id); }
  const Decimal& literal(NodeId id) const { return literals_[(*this)[id].index]; }
  bool is_integer(NodeId id) const;
  bool is(NodeId id, int value) const { return is_integer(id) && literal(id).value == value; }

  // Every node that the roots need, in evaluation order.
  std::vector<NodeId> reachable(std::span<const NodeId> roots) const;
  std::vector<NodeId> reachable(NodeId root) const { return reachable({&root, 1}); }

  // A name whose definition changes is replaced by that definition.
  std::vector<NodeId> substitute(std::span<const NodeId> roots,
                                 std::unordered_map<NodeId, NodeId> replacements);
  NodeId substitute(NodeId root, const std::unordered_map<NodeId, NodeId>& replacements) {
    return substitute({&root, 1}, replacements).front();
  }

 private:
  struct Hash {
    std::size_t operator()(const Node& node) const;
  };
  struct Same {
    bool operator()(const Node& a, const Node& b) const {
      return a.op == b.op && a.index == b.index && a.operand == b.operand;
    }
  };

  NodeId intern(Node node);
  NodeId number(std::string digits, int exponent);
  // Invalid when nothing folds.
  NodeId fold(Op op, NodeId a, NodeId b, NodeId c);
  NodeId fold_product(Op op, NodeId a, NodeId b);
  NodeId fold_series(Op op, NodeId time, NodeId which);

  std::vector<Node> nodes_;
  std::size_t auxiliaries_ = 0;  // They do not count towards the limit on a model's size.
  std::unordered_map<Node, NodeId, Hash, Same> ids_;
  std::vector<Decimal> literals_;
  std::map<std::pair<std::string, int>, NodeId> numbers_;
  std::unordered_map<NodeId, std::string> names_;
  SeriesList series_;
};

}  // namespace fmodc
