#include "importer/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fmodc::sbml {
namespace {

using Binding = Formula::Binding;

Binding binding_of_sign(std::string_view sign) {
  if (sign == "or" || sign == "and") return sign == "or" ? Binding::Or : Binding::And;
  if (sign == "+" || sign == "-") return Binding::Sum;
  if (sign == "*" || sign == "/") return Binding::Product;
  return sign == "^" ? Binding::Power : Binding::Comparison;
}

}  // namespace

std::string Formula::within(Binding place) const { return binding < place ? "(" + text + ")" : text; }

bool Formula::is_number() const {
  return text.find_first_not_of("0123456789.e+-") == std::string::npos && text.front() != 'e';
}

Formula number(double value) {
  if (std::isnan(value)) return {"0 / 0", Binding::Product};
  const Formula size =
      std::isinf(value) ? Formula{"1 / 0", Binding::Product} : Formula{fmt::format("{}", std::abs(value))};
  return value < 0 ? negated(size) : size;
}

Formula join(const Formula& a, std::string_view sign, const Formula& b) {
  if ((sign == "+" && a.text == "0") || (sign == "*" && a.text == "1")) return b;
  const Binding own = binding_of_sign(sign);
  if ((own == Binding::Sum && b.text == "0") || (own == Binding::Product && b.text == "1")) return a;
  if (sign == "-" && a.text == "0") return negated(b);
  const auto tighter = static_cast<Binding>(static_cast<int>(own) + 1);
  const bool chains = own != Binding::Power && own != Binding::Comparison;
  const bool associative = sign == "+" || sign == "*" || own <= Binding::And;
  const std::string right = b.text.starts_with('-') && own >= Binding::Sum
                                ? "(" + b.text + ")"
                                : b.within(associative ? own : tighter);
  return {fmt::format(fmt::runtime(own == Binding::Power ? "{}{}{}" : "{} {} {}"),
                      a.within(chains ? own : tighter), sign, right),
          own, a.varies || b.varies};
}

Formula negated(const Formula& a) {
  return {"-" + (a.text.starts_with('-') ? "(" + a.text + ")" : a.within(Binding::Product)), Binding::Product,
          a.varies};
}

Formula call(std::string_view function, const std::vector<Formula>& arguments) {
  Formula result{std::string(function) + "("};
  for (const Formula& argument : arguments) {
    result.text += (&argument == arguments.data() ? "" : ", ") + argument.text;
    result.varies = result.varies || argument.varies;
  }
  result.text += ')';
  return result;
}

Formula choice(const Formula& condition, const Formula& yes, const Formula& no) {
  return {
      fmt::format("if {} then {} else {}", condition.within(Binding::Or), yes.within(Binding::Or), no.text),
      Binding::If, condition.varies || yes.varies || no.varies};
}

// Each `else if` is a level of nesting, so a long list is cut into groups, each under the `or` of its
// conditions.
Formula first_case(std::span<const Case> cases, const Formula& otherwise) {
  constexpr std::size_t kLongestChain = 24;
  std::vector<Case> groups;
  for (std::size_t first = 0; cases.size() > kLongestChain && first < cases.size(); first += kLongestChain) {
    const std::span<const Case> group = cases.subspan(first, std::min(kLongestChain, cases.size() - first));
    Formula any = group.front().condition;
    for (const Case& one : group.subspan(1)) any = join(any, "or", one.condition);
    groups.push_back({any, first_case(group.first(group.size() - 1), group.back().value)});
  }
  if (!groups.empty()) return first_case(groups, otherwise);
  Formula result = otherwise;
  for (std::size_t k = cases.size(); k-- > 0;) result = choice(cases[k].condition, cases[k].value, result);
  return result;
}

}  // namespace fmodc::sbml
