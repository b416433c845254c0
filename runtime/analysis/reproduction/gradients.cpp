#include "runtime/analysis/reproduction/gradients.hpp"

#include <algorithm>
#include <cmath>

#include "base/cancellation.hpp"
#include "compiler/operations.hpp"
#include "runtime/analysis/stability/kinks.hpp"

namespace fmodc {
namespace {

NodeId slope_by_operand(Graph& graph, NodeId id, std::size_t k) {
  const Node node = graph[id];
  if (is_name(node.op)) return graph.integer(1);
  const Dependence inner = graph[node.operand[k]].depends;
  const auto rule = operation(node.op).differentiate;
  if (rule == nullptr || (!inner.state && !inner.parameter)) return graph.integer(0);
  const auto value = [&](std::size_t j) { return Term{&graph, node.operand[j]}; };
  const auto unit = [&](std::size_t j) { return Term{&graph, graph.integer(j == k ? 1 : 0)}; };
  return rule({value(0), value(1), value(2), unit(0), unit(1), unit(2), {&graph, id}}).id;
}

// The slopes for which the table of operations has no rule, or none that holds here.
std::optional<double> special_slope(const Node& node, std::size_t k, const Values& values) {
  std::array<double, 3> x = {values[node.operand[0]], values[node.operand[1]], values[node.operand[2]]};
  // 0^p is 0 for every positive p, and jumps at p = 0.
  if (node.op == Op::Power && k == 1 && x[0] == 0) return x[1] > 0 ? 0 : std::nan("");
  if (node.op != Op::MittagLeffler || k == 2) return std::nullopt;
  // The function is smooth in its two orders. This step balances the error of the difference against that of
  // its values.
  constexpr double kStep = 1e-5;
  const double middle = x.at(k);
  const auto at = [&](double order) {
    x.at(k) = order;
    return operation(node.op).evaluate(x[0], x[1], x[2]);
  };
  return (at(middle + kStep) - at(middle - kStep)) / (2 * kStep);
}

}  // namespace

Gradients::Gradients(VectorField& field, std::span<const NodeId> roots, const RestPoint& point)
    : compartments_(field.size()), parameters_(field.model.parameters.size()) {
  Graph& graph = field.graph;
  const std::vector<NodeId> ids = graph.reachable(roots);
  const auto position = [&](NodeId id) {
    return static_cast<std::size_t>(std::ranges::lower_bound(ids, id) - ids.begin());
  };
  std::vector<std::array<NodeId, 3>> formulas(ids.size());
  for (std::size_t s = 0; s < ids.size(); ++s) {
    for (std::size_t k = 0; k < graph[ids[s]].arity; ++k)
      formulas[s].at(k) = slope_by_operand(graph, ids[s], k);
  }
  const Values values = evaluate(graph, field.pins, field.time.value_or(0), point.state);
  const Ranges ranges = enclose(graph, roots, ranges_at(field, point));
  for (std::size_t s = 0; s < ids.size(); ++s) {
    Step& step = steps_.emplace_back(Step{graph[ids[s]]});
    const bool on_kink = is_on_kink(graph, ids[s], ranges);
    for (std::size_t k = 0; k < step.node.arity; ++k) {
      step.operand.at(k) = position(step.node.operand.at(k));
      step.slope.at(k) =
          on_kink ? std::nan("") : special_slope(step.node, k, values).value_or(values[formulas[s].at(k)]);
    }
  }
  for (const NodeId root : roots) roots_.push_back(position(root));
}

Gradients::Slopes Gradients::of_sum(const Vector& weights) const {
  stop_if_cancelled();
  Vector adjoint(steps_.size(), 0);
  Vector size = adjoint;  // Not 0 for any node that matters, even if its terms cancel.
  for (std::size_t r = 0; r < roots_.size(); ++r) {
    adjoint[roots_[r]] += weights[r];
    size[roots_[r]] += std::abs(weights[r]);
  }
  Slopes slopes{Vector(compartments_, 0), Vector(parameters_, 0), Vector(parameters_, 0)};
  for (std::size_t s = steps_.size(); s-- > 0;) {
    const auto& [node, operand, slope] = steps_[s];
    if (size[s] == 0) continue;
    if (node.op == Op::State) slopes.by_compartment[node.index] = adjoint[s];
    if (node.op == Op::Parameter) {
      slopes.by_parameter[node.index] = adjoint[s];
      slopes.sizes[node.index] = size[s];
    }
    for (std::size_t k = 0; k < node.arity; ++k) {
      // A condition has no slope, but matters if it is about to change.
      if (is_logical(node.op) && (node.op != Op::If || k == 0)) size[operand.at(k)] += size[s];
      if (slope.at(k) == 0) continue;
      adjoint[operand.at(k)] += adjoint[s] * slope.at(k);
      size[operand.at(k)] += size[s] * std::abs(slope.at(k));
    }
  }
  return slopes;
}

}  // namespace fmodc
