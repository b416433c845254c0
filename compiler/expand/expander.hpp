#pragma once

#include "compiler/expand/expressions.hpp"

namespace fmodc {

// Turns a model with functions, indices and data into its written-out twin, whose names are S[young] and the
// like. The rest of the compiler sees only that. Faults go to the lowering's diagnostics, and the statement
// comes out broken; only a limit is thrown.
class Expander {
 public:
  // The settings are needed here because one may give the size of an index.
  Expander(Model& model, Lowering& lowering, std::span<const syntax::Statement> statements,
           std::span<const syntax::Assignment> settings);

  std::vector<syntax::Statement> expand(std::span<const syntax::Statement> statements);
  std::vector<syntax::Assignment> expand(std::span<const syntax::Assignment> settings);
  std::optional<syntax::Expression> expand(const syntax::Expression& expression);

  std::set<std::string> shaping_parameters() const { return strata_.shaping_parameters(); }

 private:
  using Visit = std::function<void(const Scope&)>;

  bool attempt(const std::function<void()>& work);
  void declare(const syntax::Statement& statement);
  void check_names(const syntax::Expression& expression, std::vector<std::string> local);

  // Once for each pass of the loops, and for each member of an index that stands as a subscript in `heads`.
  void instances(std::span<const syntax::Name* const> heads, std::span<const syntax::Expression> loops,
                 const Scope& scope, const Visit& visit);
  Members subscripts(const syntax::Name& head, const Scope& scope);
  syntax::Name reference(const syntax::Name& name, const Scope& scope);
  std::vector<syntax::Name> references(std::span<const syntax::Name> names, const Scope& scope);
  std::vector<syntax::Assignment> assignments(std::span<const syntax::Assignment> written, const Scope& scope,
                                              bool replaces);
  void assign_family(const syntax::Assignment& setting, const Scope& scope,
                     std::vector<syntax::Assignment>& done);
  syntax::Statement instance(const syntax::Statement& statement, const Scope& scope);

  Lowering& lowering_;
  Budget budget_;
  Functions functions_;
  Strata strata_;
  Families families_;
  ExpressionWriter writer_;
};

}  // namespace fmodc
