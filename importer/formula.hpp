#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fmodc::sbml {

// An expression in .fmod syntax.
struct Formula {
  // How tightly its outermost operator holds, from the loosest.
  enum class Binding { If, Or, And, Not, Comparison, Sum, Product, Power, Atom };

  std::string text;
  Binding binding = Binding::Atom;
  bool varies = false;  // With time or with the state.

  // In brackets if it is looser than its place needs.
  std::string within(Binding place) const;
  bool is_number() const;
};

Formula number(double value);
// For a sign such as "+" or "<=". Adding to 0 and multiplying by 1 are left out.
Formula join(const Formula& a, std::string_view sign, const Formula& b);
Formula negated(const Formula& a);
Formula call(std::string_view function, const std::vector<Formula>& arguments);
Formula choice(const Formula& condition, const Formula& yes, const Formula& no);

struct Case {
  Formula condition;
  Formula value;
};
// The value of the first case that holds. However many there are, it stays within the limit on nesting.
Formula first_case(std::span<const Case> cases, const Formula& otherwise);

}  // namespace fmodc::sbml
