#pragma once

#include <string>

#include "compiler/evaluate.hpp"
#include "compiler/model.hpp"

// Descriptions of a model that several commands print.
namespace fmodc::render {

// The name and the title.
std::string model_heading(const Model& model);

// What a parameter, an initial value or a let is defined as.
std::string definition_of(const Model& model, const Formula& named);

// Such as "Caputo, order 0.9".
std::string operator_text(const Derivative& derivative, const Values& constants);

// One line for each operator, naming its compartments if there are several.
std::string operators_text(const Model& model, const Values& constants);

}  // namespace fmodc::render
