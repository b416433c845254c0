#pragma once

#include "cli/page/page.hpp"
#include "compiler/model.hpp"

namespace fmodc::cli {

// The flows, the equations and the values.
void write_model(Page& page, const Model& model);

}  // namespace fmodc::cli
