#include <fmt/format.h>

#include <algorithm>

#include "compiler/statements.hpp"

namespace fmodc {
namespace {

std::string operator_form(const OperatorKind& kind) {
  if (kind.highest_order == 0) return fmt::format("`{}` takes no arguments", kind.name);
  return fmt::format("the form is `{}(ORDER)`, with {}`fractal = THETA` after the order if needed", kind.name,
                     kind.default_normalization != nullptr ? "`normalization = B` or " : "");
}

Derivative lower_derivative(Lowering& lowering, const syntax::Statement& statement) {
  const syntax::Name& name = *statement.name;
  const auto kind = std::ranges::find(operator_kinds(), name.text, &OperatorKind::name);
  if (kind == operator_kinds().end()) {
    std::vector<std::string> names;
    for (const OperatorKind& one : operator_kinds()) names.emplace_back(one.name);
    // The Riemann-Liouville form of Atangana and Baleanu is no slip for their Caputo form.
    const std::string known = "the operators are " + list_words(names);
    lowering.report(Code::BadOperator, name.span, fmt::format("`{}` is not an operator", name.text),
                    name.text == "abr" ? known : suggest(name.text, names, known));
    return {operator_kinds().data(), {}, {}, {}};
  }
  Derivative derivative{&*kind, {}, {}, {}};
  for (const syntax::Assignment& argument : statement.assignments) {
    const std::string label = argument.name ? argument.name->text : "order";
    std::optional<Formula>* slot = nullptr;
    if (label == "order") slot = &derivative.order;
    if (label == "fractal") slot = &derivative.fractal;
    if ((label == "normalization" || label == "normalisation") && kind->default_normalization != nullptr) {
      slot = &derivative.normalization;
    }
    if (slot == nullptr || slot->has_value() || kind->highest_order == 0) {
      lowering.report(Code::BadOperator, argument.name ? argument.name->span : argument.value.span,
                      fmt::format("`{}` does not take this argument", name.text), operator_form(*kind));
    } else {
      *slot = lowering.constant(argument.value, "an operator's argument");
      if (slot != &derivative.normalization) lowering.add_order((*slot)->node);
    }
  }
  if (kind->highest_order > 0 && !derivative.order) {
    lowering.report(Code::BadOperator, name.span, fmt::format("`{}` needs an order", name.text),
                    operator_form(*kind));
  }
  return derivative;
}

// Drops the operators that no compartment uses, so that their orders are not checked.
void keep_used(Model& model) {
  std::vector<Derivative> used;
  std::vector<std::optional<std::size_t>> position(model.derivatives.size());
  for (Compartment& compartment : model.compartments) {
    if (!position[compartment.derivative]) {
      position[compartment.derivative] = used.size();
      used.push_back(model.derivatives[compartment.derivative]);
    }
    compartment.derivative = *position[compartment.derivative];
  }
  model.derivatives = std::move(used);
}

}  // namespace

void add_derivatives(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements,
                     std::span<const syntax::Statement> replacements) {
  model.derivatives = {{operator_kinds().data(), {}, {}, {}}};
  int general_line = 0;
  std::vector<int> own_line(model.compartments.size(), 0);
  const auto claim = [&](int& line, const Span& span, const std::string& whose) {
    if (line != 0) {
      lowering.report(Code::Duplicate, span,
                      fmt::format("{} already has an operator on line {}", whose, line),
                      "remove one, or give each its own compartments with `for A, B`");
    }
    line = span.line();
  };
  const auto add = [&](const syntax::Statement& statement) {
    const std::size_t position = model.derivatives.size();
    model.derivatives.push_back(lower_derivative(lowering, statement));
    if (statement.names.empty()) {
      claim(general_line, statement.span, "the model");
      for (std::size_t i = 0; i < own_line.size(); ++i) {
        if (own_line[i] == 0) model.compartments[i].derivative = position;
      }
    }
    for (const syntax::Name& name : statement.names) {
      const auto index = lowering.compartment(name);
      if (!index) continue;
      claim(own_line[*index], name.span, "`" + name.text + "`");
      model.compartments[*index].derivative = position;
    }
  };
  for (const syntax::Statement& statement : statements) {
    if (statement.kind == syntax::Statement::Kind::Derivative && !statement.broken) add(statement);
  }
  general_line = 0;
  std::ranges::fill(own_line, 0);
  for (const syntax::Statement& statement : replacements) {
    if (!statement.broken) add(statement);
  }
  keep_used(model);
}

}  // namespace fmodc
