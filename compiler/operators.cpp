#include "compiler/operators.hpp"

#include <array>
#include <cmath>

namespace fmodc {

std::span<const OperatorKind> operator_kinds() {
  static constexpr auto kKinds = std::to_array<OperatorKind>({
      {"classical", "classical", 0, nullptr,
       [](double /*order*/, double /*normalization*/) { return Operator{}; }},
      {"caputo", "Caputo", 2, nullptr,
       [](double order, double /*normalization*/) { return Operator{.k = order}; }},
      {"abc", "Atangana-Baleanu (ABC)", 1,
       [](double order) { return 1 - order + order / std::tgamma(order); },
       [](double order, double b) { return Operator{.a = (1 - order) / b, .b = order / b, .k = order}; }},
      {"caputo_fabrizio", "Caputo-Fabrizio", 1, [](double /*order*/) { return 1.0; },
       [](double order, double m) { return Operator{.a = (1 - order) / m, .b = order / m}; }},
  });
  return kKinds;
}

}  // namespace fmodc
