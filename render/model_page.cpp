#include "render/model_page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/print.hpp"
#include "render/figure/plots.hpp"
#include "render/model_text.hpp"

namespace fmodc::cli {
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
    return i ? math(model.compartments[*i].name) : Cell("outside");
  };
  for (const Flow& flow : model.flows)
    rows.push_back({std::to_string(rows.size()), end(flow.from), end(flow.to),
                    math(to_text(model.graph, flow.rate.node))});
  if (!model.flows.empty()) page.table(rows);
}

}  // namespace

void write_model(Page& page, const Model& model) {
  const Values constants = evaluate_constants(model.graph);
  page.heading("Model");
  write_flows(page, model);
  page.paragraph(operators_text(model, constants), 0);
  CellRows equations;
  CellRows initial = {{"Compartment", "Initial value", "Meaning"}};
  for (const Compartment& compartment : model.compartments) {
    const std::optional<Formula>& order = model.derivatives[compartment.derivative].order;
    const std::string left =
        order ? fmt::format("derivative({}, {})", to_text(model.graph, order->node), compartment.name)
              : compartment.name + "'";
    equations.push_back({math(left + " = " + to_text(model.graph, compartment.rate.node))});
    initial.push_back({math(compartment.name),
                       math(fmt::format("{:.12g}", constants[compartment.initial.node])),
                       compartment.description});
  }
  const std::vector<NodeId> used = model.graph.reachable(model.rates());
  for (const Let& let : model.lets) {
    if (!let.is_output && !std::ranges::binary_search(used, let.value.node)) continue;
    equations.push_back({math(let.name + " = " + definition_of(model, let.value)), let.description});
  }
  page.lines(equations, 1);
  page.table(initial);
  CellRows parameters = {{"Parameter", "Value", "Meaning"}};
  for (const Parameter& parameter : model.parameters) {
    parameters.push_back({math(parameter.name), math(fmt::format("{:.12g}", constants[parameter.value.node])),
                          parameter.description});
  }
  if (!model.parameters.empty()) page.table(parameters);
}

}  // namespace fmodc::cli
