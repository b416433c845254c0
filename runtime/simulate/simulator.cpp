#include "runtime/simulate/simulator.hpp"

#include <fmt/format.h>
#include <cmath>

#include "base/cancellation.hpp"
#include "base/limits.hpp"
#include "runtime/schemes/adaptive.hpp"
#include "runtime/schemes/initial_jump.hpp"
#include "runtime/simulate/model_system.hpp"
#include "runtime/simulate/output_pieces.hpp"

namespace fmodc {
namespace {

class AllObservers final : public StepObserver {
 public:
  explicit AllObservers(std::span<StepObserver* const> observers) : observers_(observers) {}

  bool observe(const Step& step) override {
    if (++steps_ % kStepsBetweenPolls == 0) stop_if_cancelled();
    bool wanted = false;
    for (StepObserver* observer : observers_) wanted = observer->observe(step) || wanted;
    return wanted;
  }

 private:
  // Asking the caller may cost as much as a step of a small model.
  static constexpr std::size_t kStepsBetweenPolls = 8;

  std::span<StepObserver* const> observers_;
  std::size_t steps_ = 0;
};

// An initial value that needs a double's last digits has been rounded. One that a float holds is surely
// exact.
Problem rounded_otherwise(Problem problem) {
  for (double& value : problem.initial) {
    int exponent = 0;
    const double mantissa = std::frexp(value, &exponent);
    if (static_cast<double>(static_cast<float>(mantissa)) != mantissa && value != std::floor(value))
      value = std::nextafter(value, 0);
  }
  return problem;
}

}  // namespace

ColumnReader::ColumnReader(const Model& model)
    : machine_(model.column_tape),
      state_(model.compartments.size()),
      columns_(model.column_tape.results.size()) {}

std::span<const Lanes> ColumnReader::finish(const Lanes& times) {
  if (columns_.size() == state_.size()) return state_;
  machine_.run(times, state_, columns_);
  return columns_;
}

std::span<const Lanes> ColumnReader::at_fractions(const Step& step, const Lanes& fractions) {
  Lanes times{};
  step.interpolate(fractions, times, state_);
  return finish(times);
}

std::span<const Lanes> ColumnReader::at_times(const Step& step, const Lanes& times) {
  Lanes fractions{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) fractions.set(lane, step.fraction_at(times[lane]));
  Lanes rounded{};
  step.interpolate(fractions, rounded, state_);
  return finish(times);
}

std::span<const Lanes> ColumnReader::at_state(double t, std::span<const double> state) {
  for (std::size_t i = 0; i < state.size(); ++i) state_[i] = Lanes::all(state[i]);
  return finish(Lanes::all(t));
}

struct Simulator::Solver {
  explicit Solver(const Model& model) : system(model), adaptive(system) {
    if (model.column_tape.results.size() > model.compartments.size()) outputs.emplace(model);
  }

  ModelSystem system;
  AdaptiveSolver adaptive;
  std::optional<OutputPieces> outputs;
};

Simulator::Simulator(const Model& model)
    : model_(&model), solver_(std::make_unique<Solver>(model)), columns_(model) {}

Simulator::~Simulator() = default;

OutputPieces& Simulator::output_pieces() { return solver_->outputs.value(); }

std::optional<std::vector<double>> Simulator::value_after_start() {
  solver_->system.set_rounds_otherwise(false);
  return fmodc::value_after_start(solver_->system, problem_);
}

void Simulator::bind(const Values& constants, const Horizon& horizon) {
  solver_->system.bind(constants);
  if (solver_->outputs) solver_->outputs->bind(constants);
  columns_.bind(constants);
  problem_ = problem_of(*model_, constants, horizon.start, horizon.end);
}

SolveSummary Simulator::run(const SchemeOptions& scheme, std::span<StepObserver* const> observers) {
  AllObservers all(observers);
  solver_->system.set_rounds_otherwise(scheme.rounds_otherwise);
  if (scheme.rounds_otherwise)
    return solver_->adaptive.solve(rounded_otherwise(problem_), scheme.tolerance, all);
  if (scheme.fixed == nullptr) return solver_->adaptive.solve(problem_, scheme.tolerance, all);
  const double steps = (problem_.end - problem_.start) / scheme.step;
  if (steps > limits::kFixedSteps || steps < 1 - 1e-9) {
    throw ModelError(Code::TooLarge, {},
                     fmt::format("the step {} makes {:.3g} steps, outside the limits of 1 and {:.0e}",
                                 scheme.step, steps, limits::kFixedSteps),
                     fmt::format("change {0}, or leave out {1} and {0} for the adaptive scheme",
                                 mention(Option::FixedStep), mention(Option::Scheme)));
  }
  return scheme.fixed->solve(solver_->system, problem_, scheme.step, all);
}

}  // namespace fmodc
