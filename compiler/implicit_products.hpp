#pragma once

#include <span>
#include <vector>

#include "base/diagnostic.hpp"
#include "grammar/syntax.hpp"

namespace fmodc {

// The places in one expression where operands stand side by side, and the line as it would be with its `*`s.
// A line is offered only if it keeps the mathematics: on paper a / 2b divides by b, but a / 2 * b does not.
class ImplicitProducts {
 public:
  // Between two operands of a product.
  void add_gap(const syntax::Expression& left, const syntax::Expression& right);
  // b(1 + x), where b is no function.
  void add_call(const syntax::Expression& call);
  // Once the gaps of a product's operands are known, finds those that lie in a divisor or an exponent.
  void close(std::span<const syntax::Expression> operands);

  // One for each line. They are forgotten then.
  Diagnostics take();

 private:
  struct Gap {
    Span span;
    const syntax::Expression* call = nullptr;
    std::string_view doubt = {};  // The remedy, if the meaning cannot be guessed.
    bool after_exponent = false;
  };

  bool ends_in_gap(const syntax::Expression& operand) const;
  std::string help_for(std::span<const Gap> line) const;

  std::vector<Gap> gaps_;
  std::vector<Span> divisors_;  // Those that need brackets.
};

}  // namespace fmodc
