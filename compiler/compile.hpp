#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "compiler/model.hpp"

namespace fmodc {

// Changes asked for from outside the file.
struct CompileOptions {
  std::optional<std::string> scenario;
  std::vector<std::string> settings;  // NAME=EXPR, applied after the scenario.
  std::vector<std::string> derivatives;
  // Expressions that become further outputs, after the declared ones.
  std::vector<std::string> reported = {};
  std::vector<std::string> observed = {};
  std::string declarations = {};  // Further statements.
};

// A fault in what was asked for, as opposed to one in the model.
class UsageError : public std::runtime_error {
 public:
  UsageError(const std::string& message, std::string help)
      : std::runtime_error(message), help_(std::move(help)) {}
  const std::string& help() const { return help_; }

 private:
  std::string help_;
};

using ModelPtr = std::shared_ptr<const Model>;

// Throws ModelError with every fault found, or UsageError.
ModelPtr compile(const SourcePtr& source, const CompileOptions& options = {});

// A wrong name or bad syntax among the options is wrong usage, not a fault of the model.
bool is_misuse(const Diagnostic& fault);

// The parameter or initial value that `flag` wants to change from run to run. Throws UsageError.
NodeId variable_named(const Model& model, const std::string& name, std::string_view flag);

}  // namespace fmodc
