#pragma once

#include "compiler/model.hpp"
#include "render/page/page.hpp"

namespace fmodc::cli {

// The flows, the equations and the values.
void write_model(Page& page, const Model& model);

}  // namespace fmodc::cli
