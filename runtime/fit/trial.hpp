#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "runtime/fit/fit.hpp"

namespace fmodc::cli {

// The fit under one operator.
struct Trial {
  std::string name;  // As typed in --compare; empty without it.
  CompileOptions changes;
  ModelPtr model;
  FitProblem problem;
  Fit fit;

  // The estimates in place of the model's values.
  std::vector<Pin> pins() const;
};

// One trial, or one for each operator of --compare with the classical one first. Each has its model and its
// unknowns. Throws UsageError or ModelError.
std::vector<Trial> trials_of(const Arguments& arguments, const ModelPtr& model);

// `derivative` statements, without the keyword, that give the compartments these operators.
std::vector<std::string> derivative_statements(const Model& model, const std::vector<std::string>& operators);

}  // namespace fmodc::cli
