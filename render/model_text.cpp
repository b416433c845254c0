#include "render/model_text.hpp"

#include "base/unicode.hpp"
#include "compiler/print.hpp"
#include "render/text_layout.hpp"

namespace fmodc::render {

std::string model_heading(const Model& model) {
  return printable(model.title.empty() ? model.name : model.name + ": " + model.title) + '\n';
}

std::string definition_of(const Model& model, const Formula& named) {
  return to_text(model.graph, model.graph[named.node].operand[0]);
}

std::string operator_text(const Derivative& derivative, const Values& constants) {
  std::string text(derivative.kind->title);
  if (derivative.order) text += ", order " + number_text(constants[derivative.order->node]);
  if (derivative.normalization)
    text += ", normalization " + number_text(constants[derivative.normalization->node]);
  if (derivative.fractal) text += ", fractal dimension " + number_text(constants[derivative.fractal->node]);
  return text;
}

std::string operators_text(const Model& model, const Values& constants) {
  std::vector<std::vector<std::string>> users(model.derivatives.size());
  for (const Compartment& compartment : model.compartments)
    users[compartment.derivative].push_back(compartment.name);
  std::string text;
  for (std::size_t i = 0; i < users.size(); ++i) {
    text += "Derivative" + (users.size() > 1 ? " of " + list_words(users[i]) : "") + ": " +
            operator_text(model.derivatives[i], constants) + '\n';
  }
  return text;
}

}  // namespace fmodc::render
