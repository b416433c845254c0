#include "compiler/expand/functions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/expand/modules.hpp"
#include "compiler/operations.hpp"

namespace fmodc {
namespace {

bool is_built_in(const std::string& name) {
  return find_operation(name) != nullptr || name == "sum" || name == "table" || name == "series";
}

std::string call_form(const syntax::Statement& function) {
  std::vector<std::string> arguments;
  for (const syntax::Name& name : function.names) arguments.push_back(name.text);
  return fmt::format("{}({})", function.name->text, fmt::join(arguments, ", "));
}

}  // namespace

Functions::Functions(std::span<const syntax::Statement> statements, Lowering& lowering) {
  for (const syntax::Statement& statement : statements) {
    if (statement.kind != syntax::Statement::Kind::Function || !statement.name) continue;
    const syntax::Name& name = *statement.name;
    std::set<std::string> arguments;
    for (const syntax::Name& argument : statement.names) {
      if (arguments.insert(argument.text).second && argument.subscripts.empty()) continue;
      lowering.report(Code::Duplicate, argument.span, "each argument needs a plain name of its own",
                      "rename this one");
    }
    if (is_built_in(name.text)) {
      lowering.report(Code::Duplicate, name.span,
                      fmt::format("`{}` is already a function of the language", name.text),
                      "choose another name");
      continue;
    }
    const auto [entry, is_new] = definitions_.emplace(name.text, &statement);
    if (is_new || is_in_library(name.span)) continue;
    if (!is_in_library(entry->second->span)) {
      lowering.report(Code::Duplicate, name.span,
                      fmt::format("the function `{}` is already defined on {}", name.text,
                                  entry->second->span.seen_from(name.span)),
                      "remove one of the two, or rename it");
    }
    entry->second = &statement;
  }
}

std::optional<Scope> Functions::enter(const syntax::Expression& call, const Scope& caller) const {
  const auto entry = definitions_.find(call.text);
  if (entry == definitions_.end()) return std::nullopt;
  const syntax::Statement& function = *entry->second;
  if (function.broken) throw AlreadyReported();
  const Span span = caller.shown(call.span);
  if (call.operands.size() != function.names.size()) {
    throw ModelError(Code::BadCall, span, fmt::format("`{}` has the wrong number of arguments", call.text),
                     "write " + call_form(function));
  }
  for (const Scope* outer = &caller; outer != nullptr; outer = outer->caller) {
    if (outer->function != &function) continue;
    std::string chain = call.text;
    for (const Scope* inner = &caller; inner != outer->caller; inner = inner->caller)
      chain.insert(0, inner->function->name->text + " -> ");
    throw ModelError(Code::Cycle, span,
                     fmt::format("`{}` is defined in terms of itself: {:.2000}", call.text, chain),
                     "a function cannot call itself; use `sum`, or an indexed `let`");
  }
  Scope body;
  body.function = &function;
  body.caller = &caller;
  if (is_in_library(function.span)) body.library_call = span;
  for (std::size_t k = 0; k < call.operands.size(); ++k)
    body.bindings.push_back({function.names[k].text, {}, &call.operands[k]});
  return body;
}

}  // namespace fmodc
