#include "compiler/time_marks.hpp"

#include <algorithm>

#include "compiler/differentiate.hpp"
#include "compiler/operations.hpp"

namespace fmodc {
namespace {

void sort_unique(std::vector<NodeId>& nodes) {
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

// The operands in which a node is not linear. A pulse or a front is centred where one of these, or its
// derivative, passes through zero: exp(-(t - 900)^2), tanh(k (t - 900)), sin(t)^200.
std::span<const NodeId> curved_operands(const Graph& graph, const Node& node) {
  const auto timed = [&](std::size_t k) { return graph[node.operand[k]].depends.time; };
  if (node.op == Op::Multiply) return timed(0) && timed(1) ? node.operands() : std::span<const NodeId>();
  if (node.op == Op::Divide) return node.operands().last(1);
  const bool curved = node.op == Op::Power || (is_function(node.op) && !is_switch(node.op) &&
                                               node.op != Op::Mod && node.op != Op::Series);
  return curved ? node.operands() : std::span<const NodeId>();
}

}  // namespace

TimeMarks find_time_marks(Graph& graph, std::span<const NodeId> rates) {
  const auto on_time_alone = [&](NodeId id) { return graph[id].depends.time && !graph[id].depends.state; };
  const NodeId zero = graph.integer(0);
  std::vector<NodeId> marks;
  std::vector<NodeId> arguments;
  for (const NodeId id : graph.reachable(rates)) {
    const Node node = graph[id];
    if (!node.depends.time) continue;
    if (on_time_alone(id) && is_switch(node.op)) marks.push_back(id);
    if (on_time_alone(id) && is_kink(node.op)) {
      marks.push_back(graph.make(Op::Less, node.operand[0], node.op == Op::Abs ? zero : node.operand[1]));
    }
    std::ranges::copy_if(curved_operands(graph, node), std::back_inserter(arguments), on_time_alone);
  }
  sort_unique(marks);
  const std::size_t breakpoints = marks.size();

  sort_unique(arguments);
  const NodeId time = graph.time();
  for (const Partial& slope : differentiate(graph, std::vector(arguments), {&time, 1})) {
    if (on_time_alone(slope.node)) arguments.push_back(slope.node);
  }
  sort_unique(arguments);
  for (const NodeId argument : arguments) marks.push_back(graph.make(Op::Less, argument, zero));
  return {lower_to_tape(graph, marks, 0), breakpoints};
}

}  // namespace fmodc
