#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "compiler/statements.hpp"

namespace fmodc {
namespace {

void add_flow(Model& model, Lowering& lowering, const syntax::Statement& statement) {
  const Flow flow{statement.name ? lowering.compartment(*statement.name) : std::nullopt,
                  statement.target ? lowering.compartment(*statement.target) : std::nullopt,
                  lowering.formula(*statement.value), statement.kind == syntax::Statement::Kind::Infection};
  if (!statement.target && (!statement.name || flow.marked_infection)) {
    lowering.report(
        Code::Syntax, statement.span,
        statement.name ? "an infection must enter a compartment" : "this flow touches no compartment",
        "name a compartment after `->`");
  } else if (flow.from && flow.from == flow.to) {
    lowering.report(Code::Duplicate, statement.target->span,
                    "this flow returns to its own source, so it does nothing",
                    "name another compartment, or leave one side empty for the outside");
  }
  model.flows.push_back(flow);
}

void add_equation(Model& model, Lowering& lowering, const syntax::Statement& statement) {
  const std::optional<std::size_t> index = lowering.compartment(*statement.name);
  const Formula rate = lowering.formula(*statement.value);
  if (!index) return;
  Compartment& compartment = model.compartments[*index];
  if (compartment.rate.span.source != nullptr) {
    lowering.report(Code::Duplicate, statement.name->span,
                    fmt::format("`{}` already has an equation on line {}", compartment.name,
                                compartment.rate.span.line()),
                    "join the two right-hand sides, or remove one");
  }
  compartment.rate = rate;
}

void sum_flows(Model& model, Lowering& lowering) {
  std::vector<std::vector<Graph::Summand>> terms(model.compartments.size());
  for (const Flow& flow : model.flows) {
    if (flow.to) terms[*flow.to].push_back({flow.rate.node, false});
  }
  for (const Flow& flow : model.flows) {
    if (flow.from) terms[*flow.from].push_back({flow.rate.node, true});
  }
  bool warned = false;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    Compartment& compartment = model.compartments[i];
    compartment.has_flows = !terms[i].empty();
    const bool has_equation = compartment.rate.span.source != nullptr;
    if (!has_equation) compartment.rate.node = model.graph.sum(terms[i]);
    if (has_equation && compartment.has_flows) {
      const auto flow =
          std::ranges::find_if(model.flows, [&](const Flow& f) { return f.from == i || f.to == i; });
      lowering.report(Code::FlowAndEquation, compartment.rate.span,
                      fmt::format("`{}` has this equation and also a flow on line {}", compartment.name,
                                  flow->rate.span.line()),
                      "write the equation's terms as flows, or the flows' rates in the equation");
    } else if (!has_equation && !compartment.has_flows && !std::exchange(warned, true)) {
      lowering.report(Code::ConstantCompartment, compartment.span,
                      fmt::format("`{}` has no flow and no equation, so its rate is 0", compartment.name),
                      fmt::format("add a flow, or an equation `{}' = ...`", compartment.name));
    }
  }
}

}  // namespace

void add_dynamics(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements) {
  using Kind = syntax::Statement::Kind;
  for (const syntax::Statement& statement : statements) {
    if (statement.broken) continue;
    if (statement.kind == Kind::Flow || statement.kind == Kind::Infection)
      add_flow(model, lowering, statement);
    if (statement.kind == Kind::Equation) add_equation(model, lowering, statement);
    if (statement.kind != Kind::Infected) continue;
    for (const syntax::Name& name : statement.names) {
      if (const auto index = lowering.compartment(name)) model.compartments[*index].infected = true;
    }
  }
  sum_flows(model, lowering);
}

}  // namespace fmodc
