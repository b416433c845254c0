#include "render/model_page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "render/figure/plots.hpp"
#include "render/model_text.hpp"

namespace fmodc::render {
namespace {

void write_flows(Page& page, const Model& model) {
  constexpr std::size_t kMostBoxes = 16;
  if (model.compartments.size() > kMostBoxes)
    return page.paragraph("The model has too many compartments for a flow diagram.", 0);
  page.figure(
      flow_diagram(model),
      std::string(model.flows.empty() ? "An arrow leads from a compartment to each whose rate it affects."
                                      : "The flows, numbered as in the table.") +
          (std::ranges::any_of(model.compartments, &Compartment::infected)
               ? " Shaded compartments are infected."
               : ""));
  CellRows rows = {{"Flow", "From", "To", "Rate"}};
  const auto end = [&](std::optional<std::size_t> i) {
    return i ? Cell(math_name(model.compartments[*i].name)) : Cell("outside");
  };
  for (const Flow& flow : model.flows)
    rows.push_back({std::to_string(rows.size()), end(flow.from), end(flow.to),
                    math_expression(model.graph, flow.rate.node)});
  if (!model.flows.empty()) page.table(rows);
}

}  // namespace

Math let_equation(const Model& model, const Let& let) {
  return math_equation(
      {math_name(let.name), math_expression(model.graph, model.graph[let.value.node].operand[0])});
}

void write_model(Page& page, const Model& model) {
  const Values constants = evaluate_constants(model.graph);
  page.heading("Model");
  write_flows(page, model);
  page.paragraph(operators_text(model, constants), 0);
  CellRows equations;
  CellRows initial = {{"Compartment", "Initial value", "Meaning"}};
  for (const Compartment& compartment : model.compartments) {
    const std::optional<Formula>& order = model.derivatives[compartment.derivative].order;
    const Math name = math_name(compartment.name);
    const Math left = order
                          ? math_of(Math::Kind::Derivative, {math_expression(model.graph, order->node), name})
                          : math_of(Math::Kind::Primed, {name});
    equations.push_back({math_equation({left, math_expression(model.graph, compartment.rate.node)})});
    initial.push_back({name, math_number(fmt::format("{:.12g}", constants[compartment.initial.node])),
                       compartment.description});
  }
  const std::vector<NodeId> used = model.graph.reachable(model.rates());
  for (const Let& let : model.lets) {
    if (!let.is_output && !std::ranges::binary_search(used, let.value.node)) continue;
    equations.push_back({let_equation(model, let), let.description});
  }
  page.lines(equations, 1);
  page.table(initial);
  CellRows parameters = {{"Parameter", "Value", "Meaning"}};
  for (const Parameter& parameter : model.parameters) {
    parameters.push_back({math_name(parameter.name),
                          math_number(fmt::format("{:.12g}", constants[parameter.value.node])),
                          parameter.description});
  }
  if (!model.parameters.empty()) page.table(parameters);
}

}  // namespace fmodc::render
