#pragma once

#include <span>
#include <string_view>

namespace fmodc {

// Every derivative operator is the equation y(t) = y(0) + a g(t) + b I^k[g](t), where
// g = theta t^(theta - 1) f(t, y) and I^k is the Riemann-Liouville integral. Schemes and analyses see only
// this.
struct Operator {
  double a = 0;
  double b = 1;
  double k = 1;
  double theta = 1;

  bool operator==(const Operator&) const = default;
};

struct OperatorKind {
  std::string_view name;
  std::string_view title;
  // 0 for an operator without arguments. An order of 2 is itself excluded, an order of 1 is not.
  double highest_order;
  // Null for an operator without a normalization.
  double (*default_normalization)(double order);
  Operator (*coefficients)(double order, double normalization);
};

// The first is the classical derivative.
std::span<const OperatorKind> operator_kinds();

}  // namespace fmodc
