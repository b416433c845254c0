#include "runtime/analysis/evaluator.hpp"

#include "base/cancellation.hpp"

namespace fmodc {

Evaluator::Evaluator(const VectorField& field, std::span<const NodeId> roots)
    : tape_(lower_to_tape(field.graph, roots, field.size())),
      machine_(tape_),
      state_(field.size()),
      results_(roots.size()) {
  machine_.bind(evaluate_constants(field.graph, field.pins));
}

Vector Evaluator::operator()(std::span<const double> state, double time) {
  stop_if_cancelled();
  for (std::size_t i = 0; i < state.size(); ++i) state_[i] = Lanes::all(state[i]);
  machine_.run(Lanes::all(time), state_, results_, 1);
  Vector values(results_.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = results_[i][0];
  return values;
}

}  // namespace fmodc
