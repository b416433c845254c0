#pragma once

#include <functional>
#include <map>

#include "importer/document.hpp"
#include "importer/formula.hpp"
#include "importer/script.hpp"

namespace fmodc::sbml {

// What the symbols of some MathML stand for.
struct Symbols {
  const SBase* owner = nullptr;  // Named in a refusal.
  Formula time;
  std::function<Formula(const std::string& id)> value;
  std::function<Formula(const std::string& id)> rate;
};

// Translates MathML. The functions that it needs are added to the script as they are met.
class MathWriter {
 public:
  MathWriter(const Document& document, Script& script);

  Formula write(const ASTNode& node, const Symbols& symbols);
  // The node over `factor`, if that is one of its factors.
  std::optional<Formula> write_without(const ASTNode& node, const std::string& factor,
                                       const Symbols& symbols);

 private:
  Formula write_operation(const ASTNode& node, const std::vector<Formula>& x, const Symbols& symbols);
  Formula write_call(const ASTNode& node, const Symbols& symbols);
  std::vector<Formula> operands(const ASTNode& node, const Symbols& symbols);
  const std::string& define(const FunctionDefinition& function);
  Formula pi() const;

  const Document& document_;
  Script& script_;
  Names function_names_;
  std::map<std::string, std::string> defined_;
  std::map<ASTNodeType_t, std::string> supplied_;
};

}  // namespace fmodc::sbml
