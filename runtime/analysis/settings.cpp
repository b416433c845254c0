#include "runtime/analysis/settings.hpp"

#include <algorithm>

#include "compiler/operations.hpp"

namespace fmodc {
namespace {

NodeId copy_of_number(Graph& graph, const Decimal& number) {
  const bool negative = number.digits.starts_with('-');
  const NodeId size =
      graph.decimal(number.digits.substr(negative ? 1 : 0) + "e" + std::to_string(number.exponent));
  return negative ? graph.make(Op::Negate, size) : size;
}

}  // namespace

Graph with_settings(const Graph& source, std::span<const Pin> settings, NodeMap<NodeId>& images) {
  images = NodeMap<NodeId>(source.size());
  Graph graph = settings.empty() ? source : Graph();
  for (std::size_t position = 1; position < source.size(); ++position) {
    const auto id = static_cast<NodeId>(position);
    const Node node = source[id];
    const auto operand = [&](std::size_t k) { return images[node.operand[k]]; };
    if (settings.empty()) {
      images[id] = id;
    } else if (node.op == Op::Number) {
      images[id] = copy_of_number(graph, source.literal(id));
    } else if (is_leaf(node.op)) {
      images[id] = graph.leaf(node.op, node.index, source.name(id));
    } else if (is_name(node.op)) {
      const auto pin = std::ranges::find(settings, id, &Pin::node);
      images[id] = graph.named(node.op, node.index, source.name(id),
                               pin == settings.end() ? operand(0) : graph.real(pin->value));
    } else {
      // A series enters the list where it is first read.
      const std::size_t next = graph.series().size();
      if (node.op == Op::Piece && source.is(node.operand[1], static_cast<int>(next)))
        graph.add_series(*source.series()[next]);
      images[id] = graph.make(node.op, operand(0), operand(1), operand(2));
    }
  }
  return graph;
}

}  // namespace fmodc
