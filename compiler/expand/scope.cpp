#include "compiler/expand/scope.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.hpp"

namespace fmodc {

const Scope::Binding* Scope::find(const std::string& name) const {
  const auto found =
      std::find_if(bindings.rbegin(), bindings.rend(), [&](const Binding& one) { return one.name == name; });
  return found == bindings.rend() ? nullptr : &*found;
}

Budget::Level::Level(Budget& budget, const Scope& scope, const Span& span) : depth_(&budget.depth_) {
  if (*depth_ > limits::kTreeDepth) {
    throw ModelError(
        Code::TooLarge, scope.shown(span),
        fmt::format("written out, this passes the limit of {} levels of nesting", limits::kNesting),
        "name its parts with `let`");
  }
  if (!scope.bindings.empty() || !scope.positions.empty() || scope.function != nullptr)
    budget.spend(1, scope.shown(span));
  ++*depth_;
}

void Budget::spend(std::size_t terms, const Span& span) {
  spent_ += terms;
  if (spent_ <= limits::kWrittenTerms) return;
  throw ModelError(
      Code::TooLarge, span,
      fmt::format("with its functions and indices written out, the model passes the limit of {} terms",
                  limits::kWrittenTerms),
      "use smaller indices, or name a part that is used many times with `let`");
}

}  // namespace fmodc
