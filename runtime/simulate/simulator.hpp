#pragma once

#include <memory>
#include <span>
#include <vector>

#include "runtime/schemes/fixed_step.hpp"
#include "runtime/schemes/tolerance.hpp"
#include "runtime/simulate/output_times.hpp"
#include "runtime/simulate/tape_machine.hpp"

namespace fmodc {

class OutputPieces;

struct SchemeOptions {
  const FixedStepScheme* fixed = nullptr;  // Null for the adaptive scheme.
  double step = 0;
  Tolerance tolerance;
  // For a check: the rates are rounded the other way, which is far slower.
  bool rounds_otherwise = false;
};

// Reads a result's columns, the compartments and then the outputs, off a step.
class ColumnReader {
 public:
  explicit ColumnReader(const Model& model);

  void bind(const Values& constants) { machine_.bind(constants); }
  std::size_t size() const { return columns_.size(); }
  std::size_t compartments() const { return state_.size(); }

  // These stay valid until the next call.
  std::span<const Lanes> at_fractions(const Step& step, const Lanes& fractions);
  // The times must lie in the step. The outputs see them exactly as given.
  std::span<const Lanes> at_times(const Step& step, const Lanes& times);
  std::span<const Lanes> at_state(double t, std::span<const double> state);

 private:
  std::span<const Lanes> finish(const Lanes& times);

  TapeMachine machine_;
  std::vector<Lanes> state_;
  std::vector<Lanes> columns_;
};

// Solves one model again and again, at different parameter values, on one thread.
class Simulator {
 public:
  explicit Simulator(const Model& model);
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator();

  void bind(const Values& constants, const Horizon& horizon);
  // Each observer sees each step; the solve ends when none wants more.
  SolveSummary run(const SchemeOptions& scheme, std::span<StepObserver* const> observers);
  std::optional<std::vector<double>> value_after_start();

  const Model& model() const { return *model_; }
  const Problem& problem() const { return problem_; }
  ColumnReader& columns() { return columns_; }
  // Only for a model that has outputs.
  OutputPieces& output_pieces();

 private:
  struct Solver;

  const Model* model_;
  std::unique_ptr<Solver> solver_;
  ColumnReader columns_;
  Problem problem_;
};

}  // namespace fmodc
