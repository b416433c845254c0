#include "compiler/differentiate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"
#include "compiler/operations.hpp"

namespace fmodc {
namespace {

// Non-zero derivatives by variable, in ascending order. Carrying these forward makes the cost follow the
// Jacobian's non-zero entries, not its size.
using Gradient = std::vector<std::pair<std::size_t, NodeId>>;

Gradient chain(Graph& graph, NodeId id, const std::array<const Gradient*, 3>& inner, NodeId zero) {
  const Node node = graph[id];
  const auto rule = operation(node.op).differentiate;
  Gradient gradient;
  std::array<std::size_t, 3> next{};
  while (rule != nullptr) {
    constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();
    const auto head = [&](std::size_t k) {
      return next[k] < inner[k]->size() ? (*inner[k])[next[k]].first : kNone;
    };
    const std::size_t variable = std::min({head(0), head(1), head(2)});
    if (variable == kNone) break;
    const auto value = [&](std::size_t k) { return Term{&graph, node.operand[k]}; };
    const auto slope = [&](std::size_t k) {
      return Term{&graph, head(k) == variable ? (*inner[k])[next[k]++].second : zero};
    };
    const NodeId derivative =
        rule({value(0), value(1), value(2), slope(0), slope(1), slope(2), {&graph, id}}).id;
    if (derivative != zero) gradient.emplace_back(variable, derivative);
  }
  return gradient;
}

}  // namespace

std::vector<Partial> differentiate(Graph& graph, std::span<const NodeId> functions,
                                   std::span<const NodeId> variables) {
  const NodeId zero = graph.integer(0);
  std::unordered_map<NodeId, Gradient> gradients;
  for (std::size_t column = 0; column < variables.size(); ++column) {
    gradients[variables[column]] = {{column, graph.integer(1)}};
  }
  // Many entries can be one node, so the graph's own limit does not bound them.
  std::size_t entries = 0;
  const auto count = [&](const Gradient& gradient) {
    entries += gradient.size();
    if (entries <= limits::kDerivatives) return;
    throw ModelError(
        Code::TooLarge, {},
        fmt::format("the Jacobian needs more than the limit of {} derivatives", limits::kDerivatives),
        "couple each compartment to fewer others; a constant total can be a parameter");
  };
  const Gradient none;
  const auto gradient_of = [&](NodeId id) {
    const auto entry = gradients.find(id);
    return entry == gradients.end() ? &none : &entry->second;
  };
  for (const NodeId id : graph.reachable(functions)) {
    const Node node = graph[id];
    if (is_leaf(node.op) || gradients.contains(id)) continue;
    const std::array inner = {gradient_of(node.operand[0]), gradient_of(node.operand[1]),
                              gradient_of(node.operand[2])};
    Gradient gradient = is_name(node.op) ? *inner[0] : chain(graph, id, inner, zero);
    count(gradient);
    if (!gradient.empty()) gradients.emplace(id, std::move(gradient));
  }
  std::vector<Partial> partials;
  for (std::size_t row = 0; row < functions.size(); ++row) {
    count(*gradient_of(functions[row]));
    for (const auto& [column, node] : *gradient_of(functions[row])) partials.push_back({row, column, node});
  }
  return partials;
}

NodeId differentiate(Graph& graph, NodeId function, NodeId variable) {
  const std::vector<Partial> partials = differentiate(graph, {&function, 1}, {&variable, 1});
  return partials.empty() ? graph.integer(0) : partials.front().node;
}

}  // namespace fmodc
