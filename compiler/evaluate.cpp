#include "compiler/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "compiler/operations.hpp"

namespace fmodc {

Values evaluate(const Graph& graph, std::span<const Pin> pins, double time, std::span<const double> state) {
  Values values(graph.size(), std::nan(""));
  for (std::size_t position = 0; position < graph.size(); ++position) {
    const auto id = static_cast<NodeId>(position);
    const Node node = graph[id];
    if (node.depends.state && state.empty()) continue;
    switch (node.op) {
      case Op::Invalid:
      case Op::Equilibrium: break;
      case Op::Number: values[id] = graph.literal(id).value; break;
      case Op::Pi: values[id] = std::numbers::pi; break;
      case Op::Time: values[id] = time; break;
      case Op::State: values[id] = state[node.index]; break;
      case Op::Parameter:
      case Op::Initial:
      case Op::Let: {
        const auto pin = std::ranges::find(pins, id, &Pin::node);
        values[id] = pin != pins.end() ? pin->value : values[node.operand[0]];
        break;
      }
      default:
        values[id] = operation(node.op).evaluate(values[node.operand[0]], values[node.operand[1]], values[node.operand[2]]);
    }
  }
  return values;
}

Values evaluate_constants(const Graph& graph, std::span<const Pin> pins) { return evaluate(graph, pins, std::nan(""), {}); }

NodeId first_undefined(const Graph& graph, const Values& values, NodeId root) {
  while (true) {
    const Node node = graph[root];
    std::span<const NodeId> operands = node.operands();
    if (node.op == Op::If && !std::isnan(values[operands[0]])) operands = operands.subspan(values[operands[0]] != 0 ? 1 : 2, 1);
    const auto inner = std::ranges::find_if(operands, [&](NodeId id) { return !std::isfinite(values[id]); });
    if (inner == operands.end()) return root;
    root = *inner;
  }
}

}  // namespace fmodc
