#pragma once

#include <functional>
#include <set>
#include <span>
#include <unordered_map>

#include "compiler/expand/functions.hpp"

namespace fmodc {

// The `index` statements, and all that is decided before a model runs: subscripts, loops, and conditions on
// them. Faults are thrown as ModelError or AlreadyReported.
class Strata {
 public:
  Strata(std::span<const syntax::Statement> statements, std::span<const syntax::Assignment> settings,
         const Functions& functions, Budget& budget);

  void declare(const syntax::Statement& index);
  // Null unless the expression is an index's name.
  const Members* index_named(const syntax::Expression& expression, const Scope& scope) const;
  bool is_word(const std::string& name) const { return words_.contains(name) || indices_.contains(name); }
  // Those that an index or a subscript has used so far.
  std::set<std::string> shaping_parameters() const;

  Member member(const syntax::Expression& subscript, const Scope& scope);
  // The value of a condition on loop variables; absent if it has to wait for the run.
  std::optional<bool> decide(const syntax::Expression& condition, const Scope& scope);
  // With `placing`, each loop also adds a position to the scope.
  void repeat(std::span<const syntax::Expression> loops, const Scope& scope, bool placing,
              const std::function<void(const Scope&)>& visit);

 private:
  // Whether any parameter may be read, or only those that already shape the model.
  enum class Reach { AnyParameter, Shaping };

  std::optional<Member> word(const syntax::Expression& expression, const Scope& scope, bool literal) const;
  std::optional<double> number(const syntax::Expression& expression, const Scope& scope, Reach reach);
  std::optional<double> named_number(const syntax::Expression& name, const Scope& scope, Reach reach);
  std::optional<double> chain_value(const syntax::Expression& chain, const Scope& scope, Reach reach);
  std::optional<double> call_value(const syntax::Expression& call, const Scope& scope, Reach reach);
  Members range(const syntax::Expression& low, const syntax::Expression& high, const Scope& scope);

  const Functions& functions_;
  Budget& budget_;
  std::unordered_map<std::string, std::optional<Members>> indices_;  // Absent for one that is broken.
  std::set<std::string> words_;
  // Each plain parameter's definition, then its settings, in which its name stands for the value before.
  std::unordered_map<std::string, std::vector<const syntax::Expression*>> parameters_;
  std::unordered_map<std::string, double> shaping_;
};

}  // namespace fmodc
