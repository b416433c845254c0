#pragma once

#include <memory>
#include <vector>

#include "compiler/compile.hpp"
#include "compiler/evaluate.hpp"
#include "fmod/inputs.hpp"

namespace fmodc::api {

// What stands behind a Model. It never changes: a change makes another, which shares the large parts.
struct ModelState {
  std::shared_ptr<const InputFile> file;
  Spelling spelling;
  CompileOptions changes;  // All of them, those that the pins stand for too.
  ModelPtr compiled;
  std::vector<Pin> pins;  // The values set since it was compiled.
  Diagnostics warnings;   // At those values.

  static ModelState compile(const InputFile& file, const CompileRequest& request,
                            const Environment& environment);
  // Compiles the same file with other changes.
  ModelState with(CompileOptions other) const;
  // Compiles only if the value shapes an index, or is for a whole family.
  ModelState with_value(const std::string& name, double value) const;
  // With the values that were set as part of its formulae, for a command that takes no pins.
  ModelPtr settled() const { return pins.empty() ? compiled : with(changes).compiled; }
  // Of the parameters that are set or `varied`, and that nothing uses.
  Diagnostics unused(std::span<const NodeId> varied = {}) const;
  Values constants() const { return evaluate_constants(compiled->graph, pins); }
};

struct Model::State : ModelState {};

struct ModelAccess {
  static const ModelState& state_of(const Model& model) { return *model.state_; }
  static Model model_of(ModelState state) {
    return Model(std::make_shared<const Model::State>(Model::State{std::move(state)}));
  }
};

FilesPtr files_of(const Environment& environment);

// Those of `all` that are not among `known`.
Diagnostics other_than(const Diagnostics& known, Diagnostics all);
Diagnostics joined(Diagnostics first, const Diagnostics& second);

}  // namespace fmodc::api
