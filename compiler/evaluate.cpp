#include "compiler/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/operations.hpp"

namespace fmodc {

namespace {

template <typename Map>
double value_of_node(const Graph& graph, NodeId id, std::span<const Pin> pins, Map& values) {
  const Node node = graph[id];
  if (node.computed_as != NodeId::Invalid) return values[node.computed_as];
  if (node.op == Op::Number) return graph.literal(id).value;
  if (node.op == Op::Pi) return std::numbers::pi;
  if (!is_leaf(node.op) && !is_name(node.op)) {
    return evaluate(node.op, values[node.operand[0]], values[node.operand[1]], values[node.operand[2]],
                    graph.series());
  }
  const auto pin = std::ranges::find(pins, id, &Pin::node);
  if (pin != pins.end()) return pin->value;
  return is_name(node.op) ? values[node.operand[0]] : std::nan("");
}

// Rounding must not widen a result past what the function can reach, or 1 - exp(-x) >= 0 could not be shown.
Interval widen(Op op, Interval argument, Interval result) {
  const bool exact =
      is_switch(op) || is_logical(op) || is_one_of(op, Op::Negate, Op::Abs, Op::Min, Op::Max, Op::Series);
  if (exact) return result;
  Interval wide = outward(result);
  if (op == Op::Sin || op == Op::Cos || op == Op::Tanh || op == Op::Erf)
    wide = {std::max(wide.low, -1.0), std::min(wide.high, 1.0)};
  if (op == Op::Exp && argument.high <= 0) wide.high = std::min(wide.high, 1.0);
  if (op == Op::Exp && argument.low >= 0) wide.low = std::max(wide.low, 1.0);
  if (op == Op::Exp) wide.high = std::max(wide.high, std::numeric_limits<double>::min());
  return wide;
}

}  // namespace

Values evaluate(const Graph& graph, std::span<const Pin> pins, double time, std::span<const double> state) {
  Values values(graph.size(), std::nan(""));
  for (std::size_t position = 0; position < graph.size(); ++position) {
    const auto id = static_cast<NodeId>(position);
    const Node node = graph[id];
    if ((node.depends.state && state.empty()) || (node.op == Op::State && node.index >= state.size()))
      continue;
    if (node.op == Op::State || node.op == Op::Time) {
      values[id] = node.op == Op::Time ? time : state[node.index];
    } else {
      values[id] = value_of_node(graph, id, pins, values);
    }
  }
  return values;
}

double value_at(const Graph& graph, NodeId root, std::span<const Pin> pins) {
  std::vector<NodeId> needed = graph.reachable(root);
  std::vector<NodeId> roots = {root};
  for (const NodeId id : needed) {
    if (graph[id].computed_as != NodeId::Invalid) roots.push_back(graph[id].computed_as);
  }
  if (roots.size() > 1) needed = graph.reachable(roots);
  std::unordered_map<NodeId, double> values;
  for (const NodeId id : needed) {
    const double value = value_of_node(graph, id, pins, values);
    values[id] = value;
  }
  return values[root];
}

Ranges enclose(const Graph& graph, std::span<const NodeId> roots, Ranges ranges) {
  for (const NodeId id : graph.reachable(roots)) {
    const Node node = graph[id];
    if (ranges.contains(id)) continue;
    const auto input = [&](std::size_t k) {
      return k < node.arity ? ranges.at(node.operand[k]) : Interval{};
    };
    Interval range = Interval::whole();
    if (node.op == Op::Number || node.op == Op::Pi) {
      const double value = node.op == Op::Pi ? std::numbers::pi : graph.literal(id).value;
      range = graph.is_integer(id) ? Interval{value, value} : outward({value, value});
    } else if (is_name(node.op)) {
      range = input(0);
    } else if (!is_leaf(node.op)) {
      range = enclose(node.op, input(0), input(1), input(2), graph.series());
      // Sums of whole numbers are exact, and a whole exponent must stay one.
      const auto whole = [](Interval x) {
        return x.is_point() && x.low == std::floor(x.low) && std::abs(x.low) < 1e15;
      };
      const bool exact = is_one_of(node.op, Op::Add, Op::Subtract, Op::Multiply) && whole(input(0)) &&
                         whole(input(1)) && whole(range);
      if (!exact) range = widen(node.op, input(0), range);
    }
    ranges.emplace(id, range);
  }
  return ranges;
}

Values evaluate_constants(const Graph& graph, std::span<const Pin> pins) {
  return evaluate(graph, pins, std::nan(""), {});
}

NodeId first_undefined(const Graph& graph, const Values& values, NodeId root) {
  while (true) {
    const Node node = graph[root];
    std::span<const NodeId> operands = node.operands();
    if (node.op == Op::If && !std::isnan(values[operands[0]]))
      operands = operands.subspan(values[operands[0]] != 0 ? 1 : 2, 1);
    const auto inner = std::ranges::find_if(operands, [&](NodeId id) { return !std::isfinite(values[id]); });
    if (inner == operands.end()) return root;
    root = *inner;
  }
}

}  // namespace fmodc
