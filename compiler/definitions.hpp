#pragma once

#include <span>

#include "compiler/lowering.hpp"

namespace fmodc {

// Declares the parameters, compartments and lets, and lowers their definitions in order of need.
// `settings` replace definitions, in turn.
void define_names(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements,
                  std::span<const syntax::Assignment> settings);

}  // namespace fmodc
