#include "runtime/analysis/vector_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/cancellation.hpp"
#include "base/invariant.hpp"
#include "base/limits.hpp"
#include "compiler/print.hpp"
#include "runtime/analysis/settings.hpp"
#include "runtime/analysis/structure.hpp"
#include "runtime/simulate/model_system.hpp"

namespace fmodc {

void require_autonomous(const Model& model) {
  const auto refuse = [&](const Formula& rate) {
    if (rate.span.source == nullptr || !model.graph[rate.node].depends.time) return;
    throw ModelError(Code::TimeDependent, rate.span,
                     "this rate depends on `t`, so equilibria and R0 need a time",
                     fmt::format("add {} to analyse the model with its rates held as they are at time T",
                                 mention(Option::FrozenTime, "T")));
  };
  for (const Flow& flow : model.flows) refuse(flow.rate);
  for (const Compartment& compartment : model.compartments) refuse(compartment.rate);
}

VectorField::VectorField(const Model& source, std::span<const Pin> pinned, std::optional<double> at_time)
    : model(source),
      settings(pinned.begin(), pinned.end()),
      time(at_time),
      graph(with_settings(source.graph, pinned, images)),
      timed_jacobian(source.jacobian) {
  if (!time) require_autonomous(model);
  for (const NodeId state : model.states()) states.push_back(own(state));
  if (size() > limits::kAnalysedCompartments) {
    throw ModelError(Code::TooLarge, {},
                     fmt::format("the model has {} compartments, past the limit of {} for an analysis",
                                 size(), limits::kAnalysedCompartments),
                     "analyse a version with fewer groups; `simulate` has no such limit");
  }
  const Values constants = evaluate_constants(model.graph, settings);
  const Problem problem = problem_of(model, constants, 0, 1);
  initial = problem.initial;
  slopes = problem.slope;
  operators = problem.operators;
  horizon = model.time ? Interval{constants[model.time->start.node], constants[model.time->end.node]}
                       : Interval{0, Interval::whole().high};
  for (const Compartment& compartment : model.compartments) {
    initial_nodes.push_back(own(compartment.initial.node));
    timed_rates.push_back(own(compartment.rate.node));
    rates.push_back(frozen(timed_rates.back()));
  }
  for (Partial& entry : timed_jacobian) entry.node = own(entry.node);
  jacobian = time ? differentiate(graph, rates, states) : timed_jacobian;
  const Indices kept = compartments_that_matter(*this);
  for (std::size_t i = 0; i < size(); ++i) {
    if (!std::ranges::binary_search(kept, i)) set_aside.push_back(i);
  }
  core = make_subsystem(*this, kept, rates, initial_nodes, slopes);
}

void VectorField::vary(double value) {
  FMODC_INVARIANT(!settings.empty(), "the value to vary is the first setting");
  settings[0].value = value;
  pins = {{own(settings[0].node), value}};
  Problem problem = problem_of(model, evaluate_constants(model.graph, settings), 0, 1);
  operators = std::move(problem.operators);
  slopes = std::move(problem.slope);
}

std::string VectorField::names(const Indices& compartments) const {
  std::vector<std::string> words;
  for (const std::size_t i : compartments) words.push_back(name(i));
  return list_words(words);
}

std::optional<Operator> VectorField::common_operator(const Indices& compartments) const {
  const Operator first = compartments.empty() ? Operator{} : operators[compartments[0]];
  return std::ranges::all_of(compartments, [&](std::size_t i) { return operators[i] == first; })
             ? std::optional(first)
             : std::nullopt;
}

NodeId VectorField::symbol(const std::string& name) {
  NodeId& node = symbols[name];
  // The indices below size() stand for the compartments' equilibrium values.
  if (node == NodeId::Invalid) node = graph.leaf(Op::Equilibrium, size() + symbols.size(), name);
  return node;
}

NodeId VectorField::frozen(NodeId node) {
  return time && graph[node].depends.time ? graph.substitute(node, {{graph.time(), graph.real(*time)}})
                                          : node;
}

std::vector<NodeId> VectorField::substituted(std::span<const NodeId> roots,
                                             std::span<const NodeId> by_compartment) {
  std::unordered_map<NodeId, NodeId> replacements;
  for (std::size_t i = 0; i < by_compartment.size(); ++i) {
    if (by_compartment[i] != NodeId::Invalid) replacements[states[i]] = by_compartment[i];
  }
  return graph.substitute(roots, std::move(replacements));
}

NodeId VectorField::weighted_sum(const Weights& weights, std::span<const NodeId> nodes) {
  FMODC_INVARIANT(weights.size() == nodes.size(), "both go by compartment");
  std::vector<Graph::Summand> terms;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i].sign() != 0)
      terms.push_back(
          {graph.make(Op::Multiply, number_node(graph, weights[i].abs()), nodes[i]), weights[i].sign() < 0});
  }
  return graph.sum(terms);
}

double VectorField::value(NodeId node, std::span<const double> state) const {
  std::vector<Pin> known = pins;
  stop_if_cancelled();
  for (std::size_t i = 0; i < state.size(); ++i) known.push_back({states[i], state[i]});
  return value_at(graph, node, known);
}

Indices VectorField::compartments_in(NodeId node) const {
  Indices used;
  for (const NodeId id : graph.reachable(node)) {
    if (graph[id].op == Op::State) used.push_back(graph[id].index);
  }
  return used;
}

std::vector<std::string> VectorField::zero_parameters(std::span<const NodeId> roots) const {
  std::vector<std::string> zeros;
  for (const NodeId id : graph.reachable(roots)) {
    const Node node = graph[id];
    if (node.op == Op::Parameter && !graph[node.operand[0]].depends.parameter && value(id) == 0)
      zeros.push_back(graph.name(id));
  }
  return zeros;
}

std::string VectorField::state_text(std::span<const double> state, const Indices& compartments) const {
  std::string words;
  for (const std::size_t i : compartments)
    words += fmt::format("{}{} = {:.12g}", words.empty() ? "" : ", ", name(i), state[i]);
  return words;
}

NodeId VectorField::simplified(NodeId node, bool drop_zero_parameters) {
  constexpr double kBudget = 5e4;
  constexpr std::size_t kLongest = 20'000;
  stop_if_cancelled();
  const auto length = [&](NodeId id) {
    return to_text(graph, id, kLongest).value_or(std::string(kLongest, ' ')).size();
  };
  NodeId best = node;
  // An initial value prints as its compartment's name, so a node that holds one must not be kept.
  const bool printable =
      std::ranges::none_of(graph.reachable(node), [&](NodeId id) { return graph[id].op == Op::Initial; });
  // The cancelled form is preferred unless the form as written is much shorter.
  std::size_t to_beat = printable && !drop_zero_parameters ? length(node) * 3 / 2 + 3 : kLongest;
  for (const bool expand : {false, true}) {
    if (graph[best].op == Op::Number || simplifying_budget < 0) break;
    try {
      Algebra algebra(graph, pins, {&node, 1},
                      {expand ? AlgebraOptions::Names::Expanded : AlgebraOptions::Names::Kept, !expand,
                       drop_zero_parameters, false, kBudget});
      simplifying_budget -= kBudget;
      const NodeId form = algebra.express(algebra.fraction(node));
      simplifying_budget += algebra.ring().budget();
      if (length(form) >= to_beat) continue;
      best = form;
      to_beat = length(form);
    } catch (const AlgebraLimit&) {
      break;
    }
  }
  return best;
}

NodeId VectorField::if_readable(NodeId node, std::size_t limit) const {
  return text(node, limit) ? node : NodeId::Invalid;
}

std::optional<std::string> VectorField::text(NodeId node, std::size_t limit) const {
  return to_text(graph, node, limit);
}

EquilibriumKind kind_of(const VectorField& field, std::span<const double> state) {
  if (std::ranges::none_of(field.model.compartments, &Compartment::infected)) return EquilibriumKind::Other;
  const auto occupied = [&](std::size_t i) { return field.is_infected(i) && state[i] > 0; };
  return std::ranges::any_of(field.core.unknowns, occupied) ? EquilibriumKind::Endemic
                                                            : EquilibriumKind::DiseaseFree;
}

Ranges pinned_ranges(std::span<const Pin> pins) {
  Ranges ranges;
  for (const Pin& pin : pins) ranges.try_emplace(pin.node, outward({pin.value, pin.value}));
  return ranges;
}

}  // namespace fmodc
