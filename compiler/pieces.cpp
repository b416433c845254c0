#include "compiler/pieces.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "compiler/operations.hpp"

namespace fmodc {
namespace {

// Up to this power a step's polynomial follows the result as well as it does the base.
constexpr double kGentlePower = 4;

// Writes min, max and abs of the state as `if`, with the conditions that their derivatives use.
class KinkWriter {
 public:
  KinkWriter(Graph& graph, std::span<const NodeId> roots) : graph_(graph) {
    for (const NodeId id : graph.reachable(roots)) {
      if (!graph[id].depends.state || is_leaf(graph[id].op)) continue;
      if (const NodeId rewritten = rewrite(id); rewritten != id) changed_.emplace(id, rewritten);
    }
  }

  NodeId operator()(NodeId id) const {
    const auto entry = changed_.find(id);
    return entry == changed_.end() ? id : entry->second;
  }

  std::vector<NodeId> operator()(std::span<const NodeId> roots) const {
    std::vector<NodeId> rewritten;
    for (const NodeId id : roots) rewritten.push_back((*this)(id));
    return rewritten;
  }

  // Of a min, max or abs.
  NodeId condition(NodeId id) {
    const Node node = graph_[id];
    const NodeId a = (*this)(node.operand[0]);
    if (node.op == Op::Abs) return graph_.make(Op::Less, a, graph_.integer(0));
    return graph_.make(node.op == Op::Min ? Op::LessEqual : Op::GreaterEqual, a, (*this)(node.operand[1]));
  }

 private:
  NodeId rewrite(NodeId id) {
    const Node node = graph_[id];
    std::array<NodeId, 3> operand = node.operand;
    for (NodeId& inner : operand) inner = (*this)(inner);
    const auto [a, b, c] = operand;
    if (node.op == Op::Abs) return graph_.make(Op::If, condition(id), graph_.make(Op::Negate, a), a);
    if (is_kink(node.op)) return graph_.make(Op::If, condition(id), a, b);
    if (operand == node.operand) return id;
    return is_name(node.op) ? a : graph_.make(node.op, a, b, c);
  }

  Graph& graph_;
  std::unordered_map<NodeId, NodeId> changed_;
};

// While switches are held, `id` stands for its held value.
std::vector<NodeId> margins_of(Graph& graph, NodeId id) {
  const Node node = graph[id];
  const Term self{&graph, id};
  const Term a{&graph, node.operand[0]};
  // A margin must round as its switch does. An accurate form would tell 1 from exp(-1e-20), which `<` cannot.
  const auto gap = [&](Term x, Term y) { return Term{&graph, graph.auxiliary(Op::Subtract, x.id, y.id)}; };
  if (node.op == Op::Floor) return {gap(a, self).id, gap(1 + self, a).id};
  if (node.op == Op::Ceil) return {gap(self, a).id, gap(a, self - 1).id};
  if (!is_comparison(node.op)) return {};
  const Term b{&graph, node.operand[1]};
  if (is_one_of(node.op, Op::Less, Op::LessEqual)) return {self.apply(Op::If, gap(b, a), gap(a, b)).id};
  if (is_one_of(node.op, Op::Greater, Op::GreaterEqual)) return {self.apply(Op::If, gap(a, b), gap(b, a)).id};
  // Two values that differ are equal for an instant at most, which has no effect.
  const Term apart = -gap(a, b).apply(Op::Abs);
  const Term never = a.constant(1);
  return {(node.op == Op::Equal ? self.apply(Op::If, apart, never) : self.apply(Op::If, never, apart)).id};
}

NodeId behind_names(const Graph& graph, NodeId id) {
  while (is_name(graph[id].op)) id = graph[id].operand[0];
  return id;
}

// Whether each node is a constant plus multiples of the compartments and of time.
NodeMap<char> affine_nodes(const Graph& graph, std::span<const NodeId> nodes) {
  NodeMap<char> affine(graph.size(), 0);
  for (const NodeId id : nodes) {
    const Node node = graph[id];
    const auto constant = [&](std::size_t k) { return graph[node.operand[k]].depends.constant(); };
    const bool keeps =
        is_leaf(node.op) || is_name(node.op) || is_one_of(node.op, Op::Add, Op::Subtract, Op::Negate) ||
        (node.op == Op::Multiply && (constant(0) || constant(1))) || (node.op == Op::Divide && constant(1));
    const bool inner = std::ranges::all_of(node.operands(), [&](NodeId k) { return affine[k] != 0; });
    affine[id] = node.depends.constant() || (keeps && inner) ? 1 : 0;
  }
  return affine;
}

std::vector<NodeId> find_fronts(Graph& graph, std::span<const NodeId> nodes) {
  const NodeMap<char> affine = affine_nodes(graph, nodes);
  const auto on_state = [&](NodeId id) { return graph[id].depends.state; };
  const auto log_size = [&](NodeId id) { return Term{&graph, id}.apply(Op::Abs).apply(Op::Log); };
  std::vector<NodeId> fronts;
  for (const NodeId id : nodes) {
    const Node node = graph[id];
    const auto [a, b, c] = node.operand;
    if (!node.depends.state) continue;
    if (node.op == Op::Divide && on_state(b) && affine[b] == 0) {
      fronts.push_back(log_size(b).id);
      // A Hill function is half way where the two terms of its denominator are equal.
      const Node sum = graph[behind_names(graph, b)];
      if (sum.op == Op::Add) fronts.push_back((log_size(sum.operand[0]) - log_size(sum.operand[1])).id);
    } else if (node.op == Op::Power) {
      const bool gentle =
          graph[b].op == Op::Number && graph.literal(b).value > 0 && graph.literal(b).value <= kGentlePower;
      if (!gentle) fronts.push_back((Term{&graph, b} * log_size(a)).id);
    } else if (is_function(node.op) && node.arity == 1 && !is_switch(node.op) &&
               !is_one_of(node.op, Op::Log, Op::Log10, Op::Sqrt)) {
      fronts.push_back(a);
    }
  }
  std::ranges::sort(fronts);
  fronts.erase(std::unique(fronts.begin(), fronts.end()), fronts.end());
  return fronts;
}

}  // namespace

PiecewiseTapes lower_piecewise(Graph& graph, std::span<const NodeId> values,
                               std::span<const NodeId> derivatives, std::size_t states) {
  std::vector<NodeId> roots(values.begin(), values.end());
  roots.insert(roots.end(), derivatives.begin(), derivatives.end());
  KinkWriter rewritten(graph, roots);
  const std::vector<NodeId> smooth = rewritten(values);
  const std::vector<NodeId> nodes = graph.reachable(smooth);
  std::vector<NodeId> switches = nodes;
  std::erase_if(switches,
                [&](NodeId id) { return !is_switch(graph[id].op) || graph[id].depends.constant(); });

  // A condition that is written out may make a jump, even if a kink has the same one.
  std::map<NodeId, NodeId> written;
  for (const NodeId id : graph.reachable(values)) {
    if (!graph[id].depends.state) continue;
    if (is_kink(graph[id].op)) written.emplace(rewritten.condition(id), id);
    if (is_switch(graph[id].op)) written[rewritten(id)] = id;
  }
  auto pieces = std::make_shared<Pieces>();
  std::vector<NodeId> margins;
  for (std::size_t index = 0; index < switches.size(); ++index) {
    const auto origin = written.find(switches[index]);
    if (origin == written.end()) continue;
    for (const NodeId margin : margins_of(graph, switches[index])) {
      margins.push_back(margin);
      pieces->guards.push_back({origin->second, is_kink(graph[origin->second].op), index});
    }
  }
  const std::vector<NodeId> fronts = find_fronts(graph, nodes);
  // A tape has a register for each compartment, which an empty one can do without.
  if (!margins.empty()) pieces->margins = lower_to_tape(graph, margins, states, switches);
  if (!fronts.empty()) pieces->fronts = lower_to_tape(graph, fronts, states, switches);
  pieces->time_marks = find_time_marks(graph, values);
  return {lower_to_tape(graph, smooth, states, switches),
          lower_to_tape(graph, rewritten(derivatives), states, switches), std::move(pieces)};
}

}  // namespace fmodc
