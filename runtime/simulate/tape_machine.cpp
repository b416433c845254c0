#include "runtime/simulate/tape_machine.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "compiler/operations.hpp"
#include "runtime/numeric/vector_path.hpp"

namespace fmodc {

void TapeMachine::bind(const Values& constants) {
  for (const Tape::Constant& constant : tape_->constants)
    registers_[constant.target] = Lanes::all(constants[constant.node]);
}

void TapeMachine::run(const Lanes& time, std::span<const Lanes> state, std::span<Lanes> results,
                      std::size_t width) {
  vectorized([&] {
    Lanes* const r = registers_.data();
    r[Tape::kTime] = time;
    for (std::size_t i = 0; i < state.size(); ++i) r[Tape::kFirstState + i] = state[i];
    for (const Tape::Instruction& step : tape_->code) {
      const Lanes& a = r[step.a];
      const Lanes& b = r[step.b];
      Lanes& result = r[step.result];
      if (step.op == Op::Multiply) {
        result = a * b;
      } else if (step.op == Op::Add) {
        result = a + b;
      } else if (step.op == Op::Subtract) {
        result = a - b;
      } else if (step.op == Op::Divide) {
        result = a / b;
      } else if (step.op == Op::Negate) {
        result = -a;
      } else if (reads_series(step.op)) {
        for (std::size_t lane = 0; lane < width; ++lane)
          result.set(lane, evaluate(step.op, a[lane], b[lane], r[step.c][lane], tape_->series));
      } else {
        const auto evaluate = operation(step.op).evaluate;
        for (std::size_t lane = 0; lane < width; ++lane)
          result.set(lane, evaluate(a[lane], b[lane], r[step.c][lane]));
      }
    }
    for (std::size_t i = 0; i < results.size(); ++i) results[i] = r[tape_->results[i]];
  });
}

// A running error analysis. Each operand is moved by its own error, magnified so that the change it makes is
// not itself lost to rounding; that needs no rule for each operation.
void TapeMachine::rounding_errors(std::span<double> errors) {
  constexpr double kMagnified = 1e-13;
  values_.resize(registers_.size());
  errors_.assign(registers_.size(), 0);
  std::ranges::transform(registers_, values_.begin(), [](const Lanes& lanes) { return lanes.last(); });
  for (std::size_t r = 0; r < Tape::kFirstState + errors.size(); ++r)
    errors_[r] = kMagnified * std::abs(values_[r]);
  for (const Tape::Instruction& step : tape_->code) {
    const Operation& row = operation(step.op);
    const double a = values_[step.a];
    const double b = values_[step.b];
    const double c = values_[step.c];
    const auto at = [&](double x, double y) { return evaluate(step.op, x, y, c, tape_->series); };
    const double value = at(a, b);
    double error = 0;
    if (step.op == Op::If) {
      error = errors_[a != 0 ? step.b : step.c];
    } else if (row.differentiate != nullptr) {
      error = kMagnified * std::abs(value) + std::abs(at(a + errors_[step.a], b) - value) +
              std::abs(at(a, b + errors_[step.b]) - value);
    }
    values_[step.result] = value;
    errors_[step.result] = std::isfinite(error) ? error : 0;
  }
  for (std::size_t i = 0; i < errors.size(); ++i) {
    errors[i] = errors_[tape_->results[i]] * (std::numeric_limits<double>::epsilon() / kMagnified);
  }
}

void RangeMachine::bind(const Values& constants) {
  for (const Tape::Constant& constant : tape_->constants) {
    registers_[constant.target] = between(constants[constant.node], constants[constant.node]);
  }
}

void RangeMachine::run(Interval time) {
  registers_[Tape::kTime] = time;
  for (const Tape::Instruction& step : tape_->code) {
    const Interval a = registers_[step.a];
    const bool square = step.op == Op::Multiply && step.a == step.b;
    registers_[step.result] =
        square ? abs_range(a) * abs_range(a)
               : enclose(step.op, a, registers_[step.b], registers_[step.c], tape_->series);
  }
}

}  // namespace fmodc
