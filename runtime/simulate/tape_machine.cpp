#include "runtime/simulate/tape_machine.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "compiler/operations.hpp"
#include "runtime/numeric/vector_path.hpp"

namespace fmodc {
namespace {

// Errors are carried as if a rounding were this share of a value.
constexpr double kMagnified = 1e-13;
constexpr double kMagnification = kMagnified / std::numeric_limits<double>::epsilon();

// A result that underflows has an absolute error.
double rounding_of(double value, bool can_underflow) {
  return kMagnified * std::max(std::abs(value), can_underflow ? std::numeric_limits<double>::min() : 0);
}

// Has the sign of the exact result less `value`, by error-free transformations. A function's rounding
// can be biased, so its side is always taken towards 0, which also keeps a sine or a tanh within its range.
double side_of_exact(Op op, double a, double b, double value) {
  if (op == Op::Add || op == Op::Subtract) {
    const double addend = op == Op::Add ? b : -b;
    return std::abs(a) > std::abs(addend) ? addend - (value - a) : a - (value - addend);
  }
  if (op == Op::Multiply) return std::fma(a, b, -value);
  if (op == Op::Divide) return std::fma(-value, b, a) * std::copysign(1.0, b);
  if (op == Op::Sqrt) return std::fma(-value, value, a) == 0 ? 0 : -value;
  if (op == Op::Power) return a == 1 || b == 0 || b == 1 ? 0 : -value;
  const bool rounds = is_function(op) && operation(op).differentiate != nullptr && !reads_series(op) &&
                      !is_one_of(op, Op::Abs, Op::Min, Op::Max, Op::Mod);
  return rounds && a != 0 ? -value : 0;
}

// Kept out of the vector kernel, whose loop it would slow.
[[gnu::noinline]] void run_by_lane(const Tape::Instruction& step, const SeriesList& series, Lanes* r,
                                   std::size_t width) {
  const auto plain = reads_series(step.op) ? nullptr : operation(step.op).evaluate;
  for (std::size_t lane = 0; lane < width; ++lane) {
    const double a = r[step.a][lane];
    const double b = r[step.b][lane];
    const double c = r[step.c][lane];
    r[step.result].set(lane, plain != nullptr ? plain(a, b, c) : evaluate(step.op, a, b, c, series));
  }
}

}  // namespace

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
      } else {
        run_by_lane(step, tape_->series, r, width);
      }
    }
    for (std::size_t i = 0; i < results.size(); ++i) results[i] = r[tape_->results[i]];
  });
}

void TapeMachine::run_released(const Lanes& time, std::span<const Lanes> state, std::span<Lanes> results,
                               std::size_t width) {
  const Lanes holding = std::exchange(registers_[Tape::kHolding], Lanes{});
  run(time, state, results, width);
  registers_[Tape::kHolding] = holding;
}

void TapeMachine::run_rounded_otherwise(const Lanes& time, std::span<const Lanes> state,
                                        std::span<Lanes> results) {
  registers_[Tape::kTime] = time;
  std::ranges::copy(state, registers_.begin() + Tape::kFirstState);
  for (const Tape::Instruction& step : tape_->code) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const double a = registers_[step.a][lane];
      const double b = registers_[step.b][lane];
      const double value = evaluate(step.op, a, b, registers_[step.c][lane], tape_->series);
      const double side = side_of_exact(step.op, a, b, value);
      const bool exact = side == 0 || !std::isnormal(value) || std::isnan(side);
      registers_[step.result].set(lane, exact ? value : std::nextafter(value, std::copysign(HUGE_VAL, side)));
    }
  }
  for (std::size_t i = 0; i < results.size(); ++i) results[i] = registers_[tape_->results[i]];
}

void TapeMachine::load_last_lane() {
  values_.resize(registers_.size());
  errors_.assign(registers_.size(), 0);
  std::ranges::transform(registers_, values_.begin(), [](const Lanes& lanes) { return lanes.last(); });
  errors_[Tape::kTime] = kMagnified * std::abs(values_[Tape::kTime]);
}

void TapeMachine::rounding_errors(std::size_t states, std::span<double> errors) {
  load_last_lane();
  for (std::size_t r = Tape::kFirstState; r < Tape::kFirstState + states; ++r)
    errors_[r] = kMagnified * std::abs(values_[r]);
  propagate(errors);
}

void TapeMachine::propagate_errors(std::span<const double> state_errors, std::span<double> errors) {
  load_last_lane();
  for (std::size_t i = 0; i < state_errors.size(); ++i)
    errors_[Tape::kFirstState + i] = kMagnification * state_errors[i];
  propagate(errors);
}

// A running error analysis. For a function, each operand is moved by its own error, magnified so that the
// change it makes is not itself lost to rounding; that needs no rule for each one.
void TapeMachine::propagate(std::span<double> errors) {
  for (const Tape::Instruction& step : tape_->code) {
    const double a = values_[step.a];
    const double b = values_[step.b];
    const double c = values_[step.c];
    const double da = errors_[step.a];
    const double db = errors_[step.b];
    double value = 0;
    double error = 0;
    if (step.op == Op::Add || step.op == Op::Subtract) {
      value = step.op == Op::Add ? a + b : a - b;
      error = kMagnified * std::abs(value) + da + db;
    } else if (step.op == Op::Multiply) {
      value = a * b;
      error = rounding_of(value, a != 0 && b != 0) + std::abs(b) * da + std::abs(a) * db;
    } else if (step.op == Op::Divide) {
      value = a / b;
      error = rounding_of(value, a != 0) + (da + std::abs(value) * db) / std::abs(b);
    } else {
      const auto at = [&](double x, double y) { return evaluate(step.op, x, y, c, tape_->series); };
      value = at(a, b);
      if (step.op == Op::If) {
        error = errors_[a != 0 ? step.b : step.c];
      } else if (operation(step.op).differentiate != nullptr) {
        error =
            rounding_of(value, a != 0) + std::abs(at(a + da, b) - value) + std::abs(at(a, b + db) - value);
      }
    }
    values_[step.result] = value;
    errors_[step.result] = std::isfinite(error) ? error : 0;
  }
  for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = errors_[tape_->results[i]] / kMagnification;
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
