#include "runtime/analysis/stability/kinks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/cancellation.hpp"
#include "compiler/operations.hpp"

namespace fmodc {
namespace {

bool is_rounding_op(Op op) { return is_one_of(op, Op::Floor, Op::Ceil); }
bool has_two_sides(Op op) { return is_comparison(op) || is_one_of(op, Op::Min, Op::Max); }
bool can_kink(Op op) { return has_two_sides(op) || is_rounding_op(op) || op == Op::Abs; }

// Adding a multiple of a law to a gradient changes no slope along the laws. Each is used to clear one
// occupied compartment, so that N - S - R is seen to be I.
void clear_by_laws(Vector& gradient, std::span<const ConservationLaw> laws, const Vector& state) {
  constexpr double kCancelled = 1e-12;
  Matrix rows;
  for (const ConservationLaw& law : laws) {
    rows.emplace_back();
    for (const Rational& weight : law.weights) rows.back().push_back(weight.to_double());
  }
  rows.push_back(std::move(gradient));
  for (std::size_t l = 0; l < laws.size(); ++l) {
    std::size_t pivot = 0;
    while (pivot < state.size() && (state[pivot] == 0 || rows[l][pivot] == 0)) ++pivot;
    for (std::size_t r = l + 1; r < rows.size() && pivot < state.size(); ++r) {
      const double multiple = rows[r][pivot] / rows[l][pivot];
      for (std::size_t j = 0; j < state.size() && multiple != 0; ++j) {
        const double rest = rows[r][j] - multiple * rows[l][j];
        rows[r][j] = std::abs(rest) <= kCancelled * std::abs(rows[r][j]) ? 0 : rest;
      }
    }
  }
  gradient = std::move(rows.back());
}

// The sign that an expression takes, from 0, as the empty compartments fill. 0 if it can take either, or if
// its gradient does not tell.
int feasible_sign(VectorField& field, NodeId gap, std::span<const ConservationLaw> laws,
                  const RestPoint& point) {
  Vector gradient(field.size(), 0);
  for (const Partial& slope : differentiate(field.graph, {&gap, 1}, field.states))
    gradient[slope.column] = field.value(slope.node, point.state);
  clear_by_laws(gradient, laws, point.state);
  int sign = 0;
  for (std::size_t j = 0; j < gradient.size(); ++j) {
    if (gradient[j] == 0) continue;
    if (point.state[j] != 0 || std::isnan(gradient[j]) || sign * gradient[j] < 0) return 0;
    sign = gradient[j] > 0 ? 1 : -1;
  }
  return sign;
}

// What the node is on its only feasible side, or Invalid.
NodeId feasible_form(VectorField& field, NodeId kink, std::span<const ConservationLaw> laws,
                     const RestPoint& point) {
  Graph& graph = field.graph;
  const Node node = graph[kink];
  const NodeId a = node.operand[0];
  const double whole = is_rounding_op(node.op) ? std::round(field.value(a, point.state)) : 0;
  const NodeId b = has_two_sides(node.op) ? node.operand[1] : graph.real(whole);
  const int sign = feasible_sign(field, graph.make(Op::Subtract, a, b), laws, point);
  if (sign == 0) return NodeId::Invalid;
  switch (node.op) {
    case Op::Min: return sign < 0 ? a : b;
    case Op::Max: return sign > 0 ? a : b;
    case Op::Abs: return sign > 0 ? a : graph.make(Op::Negate, a);
    case Op::Floor:
    case Op::Ceil: return graph.real(operation(node.op).evaluate(whole + sign / 2.0, 0, 0));
    default: return graph.real(operation(node.op).evaluate(sign, 0, 0));
  }
}

// A condition that is settled must not stay in a formula as "1 and x".
void fold_logic(Graph& graph, NodeId id, std::unordered_map<NodeId, NodeId>& forms) {
  const Node node = graph[id];
  for (std::size_t k = 0; k < node.arity; ++k) {
    const auto known = forms.find(node.operand[k]);
    if (known == forms.end() || !graph.is_integer(known->second)) continue;
    const bool holds = !graph.is(known->second, 0);
    NodeId form = graph.integer(holds == (node.op != Op::Not) ? 1 : 0);
    if (node.op == (holds ? Op::And : Op::Or)) form = graph.substitute(node.operand[1 - k], forms);
    forms[id] = form;
    return;
  }
}

NodeId first_under(const Graph& graph, NodeId root, std::span<const NodeId> kinks) {
  const std::vector<NodeId> used = graph.reachable(root);
  const auto found = std::ranges::find_first_of(kinks, used);
  return found == kinks.end() ? NodeId::Invalid : *found;
}

// For each root, whether its value depends on the side that the switches at the point take.
std::vector<bool> depend_on_side(const VectorField& field, std::span<const NodeId> roots,
                                 const RestPoint& point) {
  const Graph& graph = field.graph;
  Ranges below = ranges_at(field, point);
  Ranges above = below;
  Ranges either = below;
  const Ranges plain = enclose(graph, roots, below);
  for (const NodeId id : graph.reachable(roots)) {
    const Node node = graph[id];
    if (!is_switch(node.op) || !node.depends.state || !is_on_kink(graph, id, plain)) continue;
    double low = 0;
    if (is_rounding_op(node.op))
      low = std::round(plain.at(node.operand[0]).low) - (node.op == Op::Floor ? 1 : 0);
    below[id] = {low, low};
    above[id] = {low + 1, low + 1};
    either[id] = {low, low + 1};
  }
  for (Ranges* ranges : {&below, &above, &either}) *ranges = enclose(graph, roots, std::move(*ranges));
  std::vector<bool> result;
  for (const NodeId root : roots) {
    const auto width = [&](const Ranges& ranges) { return ranges.at(root).high - ranges.at(root).low; };
    // Two sides that agree overlap, so together they are no wider than the sum of their rounding errors.
    result.push_back(width(either) > 2 * (width(below) + width(above)));
  }
  return result;
}

}  // namespace

Ranges ranges_at(const VectorField& field, const RestPoint& point) {
  constexpr double kNewtonError = 1e-11;
  const double slack = point.digits.empty() ? kNewtonError : 0;
  Ranges known = pinned_ranges(field.pins);
  for (std::size_t i = 0; i < field.size(); ++i)
    known[field.states[i]] = outward(between(point.state[i] * (1 - slack), point.state[i] * (1 + slack)));
  return known;
}

bool has_kinks(const Graph& graph, std::span<const NodeId> roots) {
  return std::ranges::any_of(graph.reachable(roots),
                             [&](NodeId id) { return can_kink(graph[id].op) && graph[id].depends.state; });
}

bool is_on_kink(const Graph& graph, NodeId id, const Ranges& ranges) {
  const Node node = graph[id];
  if (!can_kink(node.op)) return false;
  Interval gap = ranges.at(node.operand[0]);
  if (has_two_sides(node.op)) gap = gap - ranges.at(node.operand[1]);
  return std::isfinite(gap.magnitude()) && gap.contains(is_rounding_op(node.op) ? std::round(gap.low) : 0);
}

FeasibleSide::FeasibleSide(VectorField& field, std::vector<NodeId> written,
                           std::span<const ConservationLaw> laws, const RestPoint& point)
    : functions(std::move(written)) {
  Graph& graph = field.graph;
  std::unordered_map<NodeId, NodeId> forms;
  Ranges ranges = ranges_at(field, point);
  // The inner ones come first, and the outer ones see the sides that those took.
  for (const NodeId id : graph.reachable(functions)) {
    if (is_one_of(graph[id].op, Op::And, Op::Or, Op::Not)) fold_logic(graph, id, forms);
    if (!can_kink(graph[id].op) || !graph[id].depends.state) continue;
    stop_if_cancelled();
    const NodeId kink = forms.empty() ? id : graph.substitute(id, forms);
    ranges = enclose(graph, {&kink, 1}, std::move(ranges));
    if (!graph[kink].depends.state || !is_on_kink(graph, kink, ranges)) continue;
    const bool has_gradient = first_under(graph, kink, open) == NodeId::Invalid;
    const NodeId form = has_gradient ? feasible_form(field, kink, laws, point) : NodeId::Invalid;
    if (form == NodeId::Invalid) {
      open.push_back(kink);
    } else {
      forms[id] = form;
      settled.push_back(id);
    }
  }
  if (!forms.empty()) functions = graph.substitute(functions, std::move(forms));
}

std::string FeasibleSide::obstacle(VectorField& field, const Indices& rows, const RestPoint& point) const {
  if (settled.empty() && open.empty()) return "";
  std::vector<NodeId> roots;
  for (const std::size_t row : rows) roots.push_back(functions[row]);
  const auto jump = std::ranges::find_if(settled, [&](NodeId id) { return is_switch(field.graph[id].op); });
  const Ranges limits = enclose(field.graph, roots, ranges_at(field, point));
  if (jump != settled.end() &&
      !std::ranges::all_of(roots, [&](NodeId id) { return limits.at(id).contains(0); }))
    return fmt::format("a rate jumps where {} changes", kink_text(field, *jump));
  if (open.empty()) return "";
  std::vector<NodeId> owners = roots;
  for (const Partial& slope : differentiate(field.graph, owners, field.states)) {
    roots.push_back(slope.node);
    owners.push_back(owners[slope.row]);
  }
  const std::vector<bool> differs = depend_on_side(field, roots, point);
  for (std::size_t r = 0; r < roots.size(); ++r) {
    if (!differs[r]) continue;
    const std::string kink = kink_text(field, first_under(field.graph, owners[r], open));
    return r < rows.size() ? fmt::format("a rate jumps where {} changes", kink)
                           : fmt::format("a rate has a different slope on each side of {}", kink);
  }
  return "";
}

std::string kink_text(const VectorField& field, NodeId kink) {
  constexpr std::size_t kLongestQuoted = 200;
  const std::optional<std::string> text = field.text(kink, kLongestQuoted);
  return text ? "`" + *text + "`" : "a switch";
}

}  // namespace fmodc
