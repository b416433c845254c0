#include "tests/generated/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fmodc::generated {

struct Formula::Node {
  Kind kind = Kind::Number;
  std::vector<Formula> operands;
  double number = 0;
  std::string name = {};
  std::size_t index = 0;
};

Formula::Formula(double number) : node_(std::make_shared<Node>(Node{Kind::Number, {}, number})) {}

Formula::Formula(Kind kind, std::vector<Formula> operands)
    : node_(std::make_shared<Node>(Node{kind, std::move(operands)})) {}

Formula Formula::parameter(std::string name, double value) {
  Formula formula(value);
  formula.node_->name = std::move(name);
  return formula;
}

Formula Formula::compartment(std::string name, std::size_t index) {
  Formula formula(Kind::State, {});
  formula.node_->name = std::move(name);
  formula.node_->index = index;
  return formula;
}

std::string Formula::text(const Wording& wording) const {
  if (!node_->name.empty()) return node_->name;
  std::vector<std::string> part;
  for (const Formula& operand : node_->operands) part.push_back(operand.text(wording));
  const auto either_way = [&](std::string_view sign) {
    return wording.swapped ? fmt::format("({1}{2}{0})", part[0], part[1], sign)
                           : fmt::format("({0}{2}{1})", part[0], part[1], sign);
  };
  const auto if_less = [&](const std::string& a, const std::string& b, const std::string& yes,
                           const std::string& no) {
    return fmt::format("(if {} then {} else {})", wording.swapped ? b + " > " + a : a + " < " + b, yes, no);
  };
  const bool as_if = wording.kinks_as_conditions;
  switch (node_->kind) {
    case Kind::Number: return fmt::format("{}", node_->number);
    case Kind::Time: return "t";
    case Kind::Add: return either_way(" + ");
    case Kind::Multiply: return either_way(" * ");
    case Kind::Subtract: return fmt::format("({} - {})", part[0], part[1]);
    case Kind::Divide: return fmt::format("({} / {})", part[0], part[1]);
    case Kind::Power: return fmt::format("({}^{})", part[0], part[1]);
    case Kind::Exp: return fmt::format("exp({})", part[0]);
    case Kind::Sin: return fmt::format("sin({})", part[0]);
    case Kind::OneMinusExp:
      return wording.swapped ? "(-exp(-" + part[0] + ") + 1)" : "(1 - exp(-" + part[0] + "))";
    case Kind::Min: return as_if ? if_less(part[0], part[1], part[0], part[1]) : "min" + either_way(", ");
    case Kind::Max: return as_if ? if_less(part[0], part[1], part[1], part[0]) : "max" + either_way(", ");
    case Kind::Abs: return as_if ? if_less(part[0], "0", "-" + part[0], part[0]) : "abs(" + part[0] + ")";
    case Kind::IfLess: return if_less(part[0], part[1], part[2], part[3]);
    case Kind::State: break;
  }
  return "";
}

double Formula::value(const Point& at) const {
  const auto operand = [&](std::size_t k) { return node_->operands[k].value(at); };
  switch (node_->kind) {
    case Kind::Time: return at.time;
    case Kind::State: return at.state[node_->index];
    case Kind::Add: return operand(0) + operand(1);
    case Kind::Subtract: return operand(0) - operand(1);
    case Kind::Multiply: return operand(0) * operand(1);
    case Kind::Divide: return operand(0) / operand(1);
    case Kind::Power: return std::pow(operand(0), operand(1));
    case Kind::Exp: return std::exp(operand(0));
    case Kind::Sin: return std::sin(operand(0));
    case Kind::OneMinusExp: return -std::expm1(-operand(0));
    case Kind::Min: return operand(is_below(at) ? 0 : 1);
    case Kind::Max: return operand(is_below(at) ? 1 : 0);
    case Kind::Abs: return is_below(at) ? -operand(0) : operand(0);
    case Kind::IfLess: return operand(is_below(at) ? 2 : 3);
    case Kind::Number: break;
  }
  return node_->number;
}

void Formula::list_switches(std::vector<Formula>& switches) const {
  for (const Formula& operand : node_->operands) operand.list_switches(switches);
  const Kind kind = node_->kind;
  const bool is_switch = kind == Kind::Min || kind == Kind::Max || kind == Kind::Abs || kind == Kind::IfLess;
  if (is_switch && std::ranges::count(switches, node_, &Formula::node_) == 0) switches.push_back(*this);
}

double Formula::gap(const Point& at) const {
  return node_->operands[0].value(at) - (node_->kind == Kind::Abs ? 0 : node_->operands[1].value(at));
}

bool Formula::is_below(const Point& at) const {
  for (std::size_t k = 0; k < at.switches.size(); ++k) {
    if (at.switches[k].node_ == node_) return (*at.below)[k];
  }
  return gap(at) < 0;
}

Formula operator+(const Formula& a, const Formula& b) { return {Formula::Kind::Add, {a, b}}; }
Formula operator-(const Formula& a, const Formula& b) { return {Formula::Kind::Subtract, {a, b}}; }
Formula operator*(const Formula& a, const Formula& b) { return {Formula::Kind::Multiply, {a, b}}; }
Formula operator/(const Formula& a, const Formula& b) { return {Formula::Kind::Divide, {a, b}}; }

}  // namespace fmodc::generated
