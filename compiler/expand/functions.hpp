#pragma once

#include <span>
#include <unordered_map>

#include "compiler/expand/scope.hpp"
#include "compiler/lowering.hpp"

namespace fmodc {

// The `function` statements. A model's own takes the place of the library's, so that the library can grow.
class Functions {
 public:
  Functions(std::span<const syntax::Statement> statements, Lowering& lowering);

  // The scope of the body, if the call is of one of these. Throws ModelError.
  std::optional<Scope> enter(const syntax::Expression& call, const Scope& caller) const;

 private:
  std::unordered_map<std::string, const syntax::Statement*> definitions_;
};

}  // namespace fmodc
