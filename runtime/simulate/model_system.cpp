#include "runtime/simulate/model_system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "compiler/values.hpp"

namespace fmodc {

ModelSystem::ModelSystem(const Model& model)
    : rates_(model.rate_tape),
      jacobian_(model.jacobian_tape),
      pieces_(*model.rate_pieces, rates_, &jacobian_),
      has_guards_(pieces_.guards() > 0) {
  pattern_.row_start.assign(model.compartments.size() + 1, 0);
  for (const Partial& entry : model.jacobian) {
    ++pattern_.row_start[entry.row + 1];
    pattern_.column.push_back(static_cast<std::uint32_t>(entry.column));
  }
  std::partial_sum(pattern_.row_start.begin(), pattern_.row_start.end(), pattern_.row_start.begin());
}

void ModelSystem::rates(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> f, std::size_t width) {
  pieces_.prepare(t, y);
  if (rounds_otherwise_) {
    rates_.run_rounded_otherwise(pieces_.clock(t), y, f);
  } else {
    rates_.run(pieces_.clock(t), y, f, width);
  }
  // A held branch may be undefined past its switch, as in `if x > 0 then sqrt(x) else 0`.
  if (has_guards_ && !std::ranges::all_of(f, [](const Lanes& x) { return all_finite(x); }))
    rates_.run_released(pieces_.clock(t), y, f, width);
}

void ModelSystem::jacobian(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> entries) {
  pieces_.prepare(t, y);
  jacobian_.run(pieces_.clock(t), y, entries);
}

Problem problem_of(const Model& model, const Values& constants, double start, double end) {
  std::vector<Operator> kinds;
  for (const Derivative& derivative : model.derivatives) kinds.push_back(operator_of(derivative, constants));
  Problem problem{start, end, {}, {}, {}};
  for (const Compartment& compartment : model.compartments) {
    const Operator& op = problem.operators.emplace_back(kinds[compartment.derivative]);
    problem.initial.push_back(constants[compartment.initial.node]);
    problem.slope.push_back(compartment.slope && op.k > 1 ? constants[compartment.slope->node] : 0);
  }
  return problem;
}

}  // namespace fmodc
