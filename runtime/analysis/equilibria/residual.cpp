#include "runtime/analysis/equilibria/residual.hpp"

#include <algorithm>
#include <cmath>

#include "compiler/operations.hpp"
#include "runtime/analysis/stability/kinks.hpp"

namespace fmodc {
namespace {

// A rate may miss 0 by this share of its terms,
constexpr double kResidual = 1e-8;
// after each compartment has been corrected by up to this share of itself.
constexpr double kCorrection = 1e-6;

// Of a sum, the sum of the sizes of its terms. A product is 0 if one factor is, so its factors are opened in
// turn; those of a term are not, since a large factor beside a cancelled one would then excuse any residual.
NodeId size_of_terms(Graph& graph, NodeId root) {
  std::unordered_map<NodeId, NodeId> as_term;
  std::unordered_map<NodeId, NodeId> as_whole;
  for (const NodeId id : graph.reachable(root)) {
    const Node node = graph[id];
    const NodeId a = node.operand[0];
    const NodeId b = node.operand[1];
    const bool varies = node.depends.state;
    if (varies && is_one_of(node.op, Op::Negate, Op::Let)) {
      as_term[id] = as_term.at(a);
      as_whole[id] = as_whole.at(a);
      continue;
    }
    const bool sum = varies && is_one_of(node.op, Op::Add, Op::Subtract);
    as_whole[id] = as_term[id] =
        sum ? graph.make(Op::Add, as_term.at(a), as_term.at(b)) : graph.make(Op::Abs, id);
    if (varies && node.op == Op::Multiply)
      as_whole[id] = graph.make(Op::Multiply, as_whole.at(a), as_whole.at(b));
    if (varies && node.op == Op::Divide)
      as_whole[id] = graph.make(Op::Divide, as_whole.at(a), graph.make(Op::Abs, b));
  }
  return as_whole.at(root);
}

}  // namespace

ResidualCheck::ResidualCheck(VectorField& field, const Subsystem& system) : unknowns_(system.unknowns) {
  Graph& graph = field.graph;
  std::vector<NodeId> roots;
  for (const std::size_t i : unknowns_) roots.push_back(system.rates[i]);
  for (const ConservationLaw& law : system.laws)
    roots.push_back(graph.make(Op::Subtract, field.weighted_sum(law.weights, field.states), law.total));
  equations_ = roots.size();
  slopes_ = differentiate(graph, roots, field.states);
  for (std::size_t e = 0; e < equations_; ++e) roots.push_back(size_of_terms(graph, roots[e]));
  for (const Partial& slope : slopes_) roots.push_back(slope.node);
  for (std::size_t e = 0; e < unknowns_.size(); ++e) {
    if (!has_kinks(graph, {&roots[e], 1}) &&
        std::ranges::count(system.laws, unknowns_[e], &ConservationLaw::pivot) == 0)
      smooth_.push_back(e);
    for (const NodeId id : graph.reachable(roots[e])) {
      if (!graph[id].depends.state || !is_one_of(graph[id].op, Op::Exp, Op::Tanh, Op::Erf)) continue;
      saturating_.push_back({e, graph[id].op});
      roots.push_back(id);
    }
  }
  evaluator_.emplace(field, roots);
}

// exp(-x) and 1 - tanh(x) are never 0, but far enough out they and their slopes round to it.
bool ResidualCheck::has_underflowed(const Vector& values) const {
  std::vector<bool> flat(equations_, true);
  for (std::size_t s = 0; s < slopes_.size(); ++s) {
    if (std::isnormal(values[2 * equations_ + s])) flat[slopes_[s].row] = false;
  }
  for (std::size_t s = 0; s < saturating_.size(); ++s) {
    const double value = values[2 * equations_ + slopes_.size() + s];
    const bool at_limit = saturating_[s].op == Op::Exp ? !std::isnormal(value) : std::abs(value) == 1;
    if (at_limit && flat[saturating_[s].equation]) return true;
  }
  return false;
}

// Far out, the terms of 1 - x / sqrt(1 + x^2) cancel to the last digit. Unlike at a double root, they still
// do twice as far out.
bool ResidualCheck::is_on_asymptote(const Vector& state, const Vector& values) {
  constexpr double kFlat = 1e-12;
  Vector response(equations_, 0);
  for (std::size_t s = 0; s < slopes_.size(); ++s) {
    const double slope = std::abs(values[2 * equations_ + s]);
    const double x = state[slopes_[s].column];
    if (slope != 0) response[slopes_[s].row] += x == 0 ? HUGE_VAL : slope * x;
  }
  return std::ranges::any_of(smooth_, [&](std::size_t e) {
    const double rounding = kFlat * values[equations_ + e];
    if (!(response[e] < rounding)) return false;
    Vector farther = state;
    for (double& x : farther) x *= 2;
    return std::abs((*evaluator_)(farther)[e]) < rounding;
  });
}

bool ResidualCheck::holds_at(const Vector& state) {
  const Vector values = (*evaluator_)(state);
  Vector residual(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(equations_));
  const auto is_small = [&] {
    for (std::size_t e = 0; e < equations_; ++e) {
      if (!(std::abs(residual[e]) <= kResidual * values[equations_ + e])) return false;
    }
    return true;
  };
  if (!is_finite({residual}) || has_underflowed(values) || is_on_asymptote(state, values)) return false;
  if (is_small()) return true;
  // The last digits of the state may account for the residual, if one correction serves every rate at once.
  Matrix slopes(equations_, Vector(state.size(), 0));
  for (std::size_t s = 0; s < slopes_.size(); ++s) {
    const std::size_t j = slopes_[s].column;
    if (state[j] != 0 && std::ranges::binary_search(unknowns_, j))
      slopes[slopes_[s].row][j] = values[2 * equations_ + s] * state[j];
  }
  if (!is_finite(slopes)) return false;
  Matrix scaled = slopes;
  Vector wanted;
  for (std::size_t e = 0; e < equations_; ++e) {
    const double size = largest_magnitude(slopes[e]) + std::abs(residual[e]);
    for (double& entry : scaled[e]) entry = size > 0 ? entry / size : 0;
    wanted.push_back(size > 0 ? -residual[e] / size : 0);
  }
  const Vector correction = least_squares(scaled, wanted).solution;
  const Vector change = multiply(slopes, correction);
  for (std::size_t e = 0; e < equations_; ++e) residual[e] += change[e];
  return largest_magnitude(correction) <= kCorrection && is_small();
}

}  // namespace fmodc
