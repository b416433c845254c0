#pragma once

#include "compiler/model.hpp"
#include "render/page/page.hpp"

namespace fmodc::render {

// The flows, the equations and the values.
void write_model(Page& page, const Model& model);

// The name and its definition.
Math let_equation(const Model& model, const Let& let);

}  // namespace fmodc::render
