#pragma once

#include <span>

#include "compiler/lowering.hpp"

namespace fmodc {

// The parts of a model that use its names. Each needs define_names() to have run.

// Flows, equations and `infected`.
void add_dynamics(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements);

// `replacements` come from the command line. Each takes the place of every operator, or of those it names.
void add_derivatives(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements,
                     std::span<const syntax::Statement> replacements);

void add_claims(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements);

}  // namespace fmodc
