#pragma once

#include <string>

#include "compiler/model.hpp"

namespace fmodc::render {

// The model as it was understood: its equations, values, scenarios and times.
std::string model_summary(const Model& model);
std::string model_json(const Model& model, const Diagnostics& warnings);

}  // namespace fmodc::render
