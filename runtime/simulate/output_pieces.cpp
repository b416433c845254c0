#include "runtime/simulate/output_pieces.hpp"

#include <algorithm>
#include <limits>

namespace fmodc {
namespace {

// Of a value read from a step's polynomial, as a share of its size on the step.
constexpr double kInterpolationRounding = 4 * std::numeric_limits<double>::epsilon();

}  // namespace

OutputPieces::OutputPieces(const Model& model)
    : machine_(model.column_tape),
      tracker_(*model.column_pieces, machine_, nullptr),
      crossings_(tracker_, model.compartments.size()),
      fronts_(tracker_, model.compartments.size()),
      state_(model.compartments.size()),
      columns_(model.column_tape.results.size()),
      errors_(columns_.size()) {}

double OutputPieces::begin(const Step& step, double fraction, double t, std::size_t column) {
  for (std::size_t i = 0; i < state_.size(); ++i)
    crossings_.jump_errors()[i] = crossings_.kink_errors()[i] = kInterpolationRounding * step.size_of(i);
  Lanes rounded{};
  step.interpolate(Lanes::all(fraction), rounded, state_);
  tracker_.hold(Piecewise::Hold::JumpsAndKinks, Lanes::all(t), state_);
  machine_.run(Lanes::all(t), state_, columns_, 1);
  return columns_[column][0];
}

std::optional<double> OutputPieces::end(const Step& step, double from, double to) {
  const std::optional<Crossing> crossing = crossings_.first(step, from, to);
  if (const std::optional<double> middle = fronts_.first(step, from, crossing ? crossing->fraction : to))
    return middle;
  return crossing ? std::optional(crossing->fraction) : std::nullopt;
}

const Lanes& OutputPieces::sample(const Step& step, const Lanes& fractions, std::size_t column) {
  Lanes times{};
  step.interpolate(fractions, times, state_);
  machine_.run(times, state_, columns_);
  // A held branch may be undefined just past its switch, as in `if x > 0 then sqrt(x) else 0`.
  if (!all_finite(columns_[column])) machine_.run_released(times, state_, columns_);
  return columns_[column];
}

double OutputPieces::rounding_error(std::size_t column) {
  machine_.propagate_errors(crossings_.jump_errors(), errors_);
  return errors_[column];
}

}  // namespace fmodc
