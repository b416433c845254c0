#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace fmodc::generated {

// Ways of writing one model that must not change its solution.
struct Wording {
  bool kinks_as_conditions = false;  // min(a, b) as `if a < b then a else b`, and so on.
  bool swapped = false;              // The operands of +, *, min, max and comparisons the other way round.
};

// An expression that can be written as a model's text, and evaluated without any of fmodc's code.
class Formula {
 public:
  enum class Kind {
    Number,
    Time,
    State,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Exp,
    Sin,
    OneMinusExp,
    Min,
    Max,
    Abs,
    IfLess
  };

  // Where a formula is evaluated. Each switch keeps to the side that `below` gives it, so that f is smooth.
  struct Point {
    double time = 0;
    std::span<const double> state;
    std::span<const Formula> switches;
    const std::vector<bool>* below = nullptr;
  };

  Formula(double number);
  Formula(Kind kind, std::vector<Formula> operands);
  static Formula parameter(std::string name, double value);
  static Formula compartment(std::string name, std::size_t index);

  std::string text(const Wording& wording) const;
  double value(const Point& at) const;
  // Adds the kinks and conditions in it that are not yet listed.
  void list_switches(std::vector<Formula>& switches) const;
  // Of a switch: negative on one side and positive on the other.
  double gap(const Point& at) const;

 private:
  struct Node;
  bool is_below(const Point& at) const;

  std::shared_ptr<Node> node_;
};

Formula operator+(const Formula& a, const Formula& b);
Formula operator-(const Formula& a, const Formula& b);
Formula operator*(const Formula& a, const Formula& b);
Formula operator/(const Formula& a, const Formula& b);

}  // namespace fmodc::generated
