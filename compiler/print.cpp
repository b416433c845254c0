#include "compiler/print.hpp"

#include <fmt/format.h>

#include <string_view>
#include <vector>

#include "base/limits.hpp"
#include "compiler/operations.hpp"

namespace fmodc {
namespace {

enum class Binding { If, Or, And, Not, Comparison, Sum, Product, Sign, Power, Atom };

Binding tighter(Binding binding) { return static_cast<Binding>(static_cast<int>(binding) + 1); }

Binding binding_of(const Graph& graph, NodeId id) {
  const Op op = graph[id].op;
  switch (op) {
    case Op::Number: return graph.literal(id).value < 0 ? Binding::Sign : Binding::Atom;
    case Op::If: return Binding::If;
    case Op::Or: return Binding::Or;
    case Op::And: return Binding::And;
    case Op::Not: return Binding::Not;
    case Op::Add:
    case Op::Subtract: return Binding::Sum;
    case Op::Multiply:
    case Op::Divide:
    case Op::Negate: return Binding::Product;
    case Op::Power: return Binding::Power;
    default: return is_comparison(op) ? Binding::Comparison : Binding::Atom;
  }
}

std::string decimal_text(const Decimal& number) {
  const std::string sign = number.digits.front() == '-' ? "-" : "";
  std::string digits = number.digits.substr(sign.size());
  const int point = static_cast<int>(digits.size()) + number.exponent;
  const auto zeros = [](int count) { return std::string(static_cast<std::size_t>(count), '0'); };
  if (number.exponent >= 0 && number.exponent < 7) return sign + digits + zeros(number.exponent);
  if (number.exponent < 0 && point > 0) return sign + digits.insert(static_cast<std::size_t>(point), ".");
  if (number.exponent < 0 && point > -5) return sign + "0." + zeros(-point) + digits;
  return fmt::format("{}{}e{}", sign, digits.size() > 1 ? digits.insert(1, ".") : digits, point - 1);
}

// The loosest binding that the kth operand can have without brackets.
Binding place_of(const Graph& graph, NodeId id, std::size_t k) {
  const Node node = graph[id];
  const Binding own = binding_of(graph, id);
  if (is_function(node.op)) return Binding::If;
  if (node.op == Op::If) return k < 2 ? Binding::Or : own;
  if (node.op == Op::Power) return k == 0 ? Binding::Atom : own;
  if (k == 0) return is_comparison(node.op) ? tighter(own) : own;
  const bool associative =
      node.op == Op::Add || (node.op == Op::Multiply && graph[node.operand[1]].op != Op::Negate);
  return associative ? own : tighter(own);
}

// Text to write, or else a node.
struct Piece {
  std::string_view text;
  NodeId node = NodeId::Invalid;
  bool bracketed = false;
};

std::vector<Piece> pieces_of(const Graph& graph, NodeId id) {
  const Node node = graph[id];
  const auto operand = [&](std::size_t k) {
    return Piece{"", node.operand[k], needs_brackets(graph, id, k)};
  };
  const std::string_view spelling = operation(node.op).spelling;
  if (is_function(node.op)) {
    std::vector<Piece> pieces = {{spelling}, {"("}, operand(0)};
    for (std::size_t k = 1; k < node.arity; ++k) {
      if (!is_implied(graph, id, k)) pieces.insert(pieces.end(), {{", "}, operand(k)});
    }
    pieces.push_back({")"});
    return pieces;
  }
  switch (node.op) {
    case Op::If: return {{"if "}, operand(0), {" then "}, operand(1), {" else "}, operand(2)};
    case Op::Not: return {{"not "}, operand(0)};
    case Op::Negate: return {{"-"}, operand(0)};
    case Op::Power: return {operand(0), {"^"}, operand(1)};
    default: return {operand(0), {" "}, {spelling}, {" "}, operand(1)};
  }
}

}  // namespace

bool needs_brackets(const Graph& graph, NodeId id, std::size_t k) {
  return binding_of(graph, graph[id].operand[k]) < place_of(graph, id, k);
}

bool is_implied(const Graph& graph, NodeId call, std::size_t k) {
  const Node node = graph[call];
  return (node.op == Op::Mod && k == 2) ||
         (node.op == Op::MittagLeffler && k == 1 && graph.is(node.operand[1], 1));
}

std::string to_text(const Graph& graph, NodeId root) {
  return to_text(graph, root, limits::kFileBytes).value_or("...");
}

std::optional<std::string> to_text(const Graph& graph, NodeId root, std::size_t limit) {
  if (root == NodeId::Invalid) return std::nullopt;
  std::string text;
  std::vector<Piece> pending = {{"", root}};
  while (!pending.empty()) {
    const Piece piece = pending.back();
    pending.pop_back();
    const Node node = graph[piece.node];
    if (piece.node == NodeId::Invalid) {
      text += piece.text;
    } else if (piece.bracketed) {
      pending.insert(pending.end(), {{")"}, {"", piece.node}, {"("}});
    } else if (node.op == Op::Number) {
      text += decimal_text(graph.literal(piece.node));
    } else if (node.op == Op::Series) {
      text += graph.series()[static_cast<std::size_t>(graph.literal(node.operand[2]).value)]->written;
    } else if (is_leaf(node.op) || is_name(node.op)) {
      text += graph.name(piece.node);
    } else {
      const std::vector<Piece> pieces = pieces_of(graph, piece.node);
      pending.insert(pending.end(), pieces.rbegin(), pieces.rend());
    }
    if (text.size() > limit) return std::nullopt;
  }
  return text;
}

}  // namespace fmodc
