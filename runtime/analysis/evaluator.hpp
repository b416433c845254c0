#pragma once

#include "runtime/analysis/vector_field.hpp"
#include "runtime/simulate/tape_machine.hpp"

namespace fmodc {

// Some expressions, compiled for quick evaluation at many states.
class Evaluator {
 public:
  Evaluator(const VectorField& field, std::span<const NodeId> roots);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;

  void bind(const Values& constants) { machine_.bind(constants); }
  Vector operator()(std::span<const double> state, double time = 0);

 private:
  Tape tape_;
  TapeMachine machine_;
  std::vector<Lanes> state_;
  std::vector<Lanes> results_;
};

}  // namespace fmodc
