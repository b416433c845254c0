#include "runtime/analysis/stability/stability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/cancellation.hpp"
#include "base/invariant.hpp"
#include "runtime/analysis/structure.hpp"

namespace fmodc {
namespace {

using std::numbers::pi;

// A simple eigenvalue's rounding error, as a share of the norm, with a wide margin.
constexpr double kEigenvalueError = 2e-14;

enum class Outcome { Stable, Unstable, Borderline, Artefact };

Spectrum across_family(const Matrix& jacobian, std::size_t neutral) {
  stop_if_cancelled();
  Spectrum found = spectrum(jacobian);
  for (; neutral > 0 && !found.values.empty(); --neutral) {
    found.values.erase(std::ranges::min_element(found.values, {}, [](Complex z) { return std::abs(z); }));
  }
  return found;
}

// Matignon's criterion, on b λ / (1 - a λ).
Outcome of_eigenvalue(Complex lambda, const Operator& op, double rounding) {
  const Complex local = 1.0 - op.a * lambda;
  if (std::abs(lambda) <= rounding || std::abs(local) <= op.a * rounding) return Outcome::Borderline;
  const double margin = std::abs(std::arg(lambda / local)) - op.k * pi / 2;
  if (std::abs(margin) <= rounding / std::abs(lambda) + op.a * rounding / std::abs(local))
    return Outcome::Borderline;
  if (margin < 0) return Outcome::Unstable;
  // Rounding can split a double real eigenvalue into a pair with a tiny imaginary part.
  return lambda.real() > 0 && std::abs(lambda.imag()) <= 1e-7 * lambda.real() && op.a > 0 ? Outcome::Artefact
                                                                                          : Outcome::Stable;
}

Outcome of_one_operator(const Matrix& jacobian, std::size_t neutral, const Operator& op) {
  const Spectrum found = across_family(jacobian, neutral);
  if (found.values.size() + neutral != jacobian.size()) return Outcome::Borderline;
  Outcome worst = Outcome::Stable;
  for (const Complex lambda : found.values) {
    const Outcome outcome = of_eigenvalue(lambda, op, kEigenvalueError * found.norm);
    if (outcome == Outcome::Unstable) return outcome;
    worst = std::max(worst, outcome);
  }
  return worst;
}

Outcome of_mixed_operators(const Matrix& jacobian, std::size_t neutral, std::span<const Operator> operators) {
  const std::optional<int> zeros = neutral == 0 ? count_unstable_zeros(jacobian, operators) : std::nullopt;
  if (!zeros) return Outcome::Borderline;
  if (*zeros > 0) return Outcome::Unstable;
  Matrix local = jacobian;
  for (std::size_t i = 0; i < local.size(); ++i) {
    for (double& entry : local[i]) entry *= operators[i].a;
  }
  const auto past_one = [](Complex z) { return z.real() > 1 && std::abs(z.imag()) <= 1e-7 * z.real(); };
  return std::ranges::any_of(spectrum(local).values, past_one) ? Outcome::Artefact : Outcome::Stable;
}

// With a fractal dimension w -> 0, which switches the local term off.
std::vector<Operator> in_the_long_run(std::vector<Operator> operators) {
  for (Operator& op : operators) op = {op.theta < 1 ? 0 : op.a, op.b, op.k, 1};
  return operators;
}

std::string reason_for(Outcome outcome, const Operator& op, bool mixed,
                       std::optional<double> critical_order) {
  const bool stable = outcome == Outcome::Stable;
  if (outcome == Outcome::Borderline) {
    return mixed ? "with these mixed orders the characteristic function has a zero too near the imaginary "
                   "axis to tell its side"
                 : "an eigenvalue lies on the edge of the stable region, to within rounding, so the linear "
                   "terms do not decide";
  }
  if (outcome == Outcome::Artefact) {
    return "a real eigenvalue above normalization / (1 - order) passes the operator's test although the "
           "rates say growth; that is an artefact of the operator";
  }
  if (mixed)
    return fmt::format("with these mixed orders the characteristic function has {} zero with Re s >= 0",
                       stable ? "no" : "a");
  if (op.a > 0) {
    return fmt::format("{} eigenvalue, mapped to λ / (1 - {:.6g} λ), has |arg| {} {:.6g} π/2",
                       stable ? "every" : "an", op.a, stable ? ">" : "<", op.k);
  }
  if (op.k == 1 || !critical_order)
    return stable ? "every eigenvalue has a negative real part" : "an eigenvalue has a positive real part";
  if (*critical_order == 0) return "an eigenvalue is real and positive, which no order can stabilise";
  return fmt::format("the order {:.8g} is {} the critical order {:.8g} (Matignon's criterion)", op.k,
                     stable ? "below" : "above", *critical_order);
}

}  // namespace

UnstableModes count_unstable_modes(const Linearization& local) {
  const Spectrum found = across_family(local.jacobian, local.neutral);
  const std::vector<Operator> operators = in_the_long_run(local.operators);
  UnstableModes modes;
  int unstable = 0;
  for (const Complex lambda : found.values) {
    modes.growing += lambda.imag() == 0 && lambda.real() > 0 ? 1 : 0;
    modes.near_zero = modes.near_zero || std::abs(lambda) < 1e-11 * found.norm;
    unstable += of_eigenvalue(lambda, operators[0], 0) == Outcome::Unstable ? 1 : 0;
  }
  if (found.values.empty() || std::ranges::count(operators, operators[0]) == std::ssize(operators)) {
    modes.unstable = unstable;
  } else if (local.neutral == 0) {
    modes.unstable = count_unstable_zeros(local.jacobian, operators);
  }
  return modes;
}

std::optional<UnstableModes> certain_unstable_modes(const Linearization& local) {
  if (!local.obstacle.empty()) return std::nullopt;
  UnstableModes modes = count_unstable_modes(local);
  const Spectrum found = across_family(local.jacobian, local.neutral);
  const std::vector<Operator> operators = in_the_long_run(local.operators);
  const bool mixed = std::ranges::adjacent_find(operators, std::not_equal_to<>()) != operators.end();
  for (const Complex lambda : found.values) {
    const double rounding = kEigenvalueError * found.norm;
    if (std::abs(lambda) <= rounding) return std::nullopt;
    if (!mixed && of_eigenvalue(lambda, operators[0], rounding) == Outcome::Borderline)
      modes.unstable.reset();
  }
  std::vector<Matrix> copies = perturbed_copies(local);
  copies.resize(2);
  for (Matrix& copy : copies) {
    const UnstableModes other = count_unstable_modes({std::move(copy), {}, local.operators, local.neutral});
    if ((other.growing - modes.growing) % 2 != 0) return std::nullopt;
    if (other.unstable != modes.unstable) modes.unstable.reset();
  }
  return modes;
}

LocalStability judge(const Linearization& local) {
  FMODC_INVARIANT(local.operators.size() == local.jacobian.size() && local.neutral <= local.jacobian.size(),
                  "each direction has an operator, and those along a family are among them");
  LocalStability result;
  if (!local.obstacle.empty()) {
    result.reason = local.obstacle + " here, so there is no linearisation";
    return result;
  }
  const Spectrum found = across_family(local.jacobian, local.neutral);
  result.eigenvalues = found.values;
  if (local.jacobian.size() == local.neutral) {
    result.reason =
        "no direction is left to judge: every nearby state is an equilibrium or is ruled out by a "
        "conservation law";
    return result;
  }
  for (const Complex lambda : found.values)
    result.critical_order = std::min(result.critical_order.value_or(2), 2 / pi * std::abs(std::arg(lambda)));

  const std::vector<Operator> operators = in_the_long_run(local.operators);
  const bool fractal = operators != local.operators;
  const bool mixed = std::ranges::count(operators, operators[0]) != std::ssize(operators);
  const auto outcome_of = [&](const Matrix& jacobian) {
    return mixed ? of_mixed_operators(jacobian, local.neutral, operators)
                 : of_one_operator(jacobian, local.neutral, operators[0]);
  };
  if (!mixed) result.region = operators[0];
  Outcome outcome = outcome_of(local.jacobian);
  for (const Matrix& copy : perturbed_copies(local)) {
    if (outcome != Outcome::Borderline && outcome_of(copy) != outcome) outcome = Outcome::Borderline;
  }
  const auto at_zero = [&](Complex lambda) { return std::abs(lambda) <= 1e-11 * found.norm + 1e-13; };
  if (outcome == Outcome::Borderline && std::ranges::any_of(found.values, at_zero))
    result.critical_order.reset();
  if (outcome == Outcome::Stable) result.verdict = Stability::Stable;
  if (outcome == Outcome::Unstable) result.verdict = Stability::Unstable;
  result.reason = reason_for(outcome, operators[0], mixed, result.critical_order);
  if (fractal) result.reason += "; with a fractal dimension this is the long-time limit, not a theorem";
  if (local.one_sided.empty()) return result;
  result.reason += fmt::format("; {} is differentiated on the side of the positive states", local.one_sided);
  if (result.verdict == Stability::Stable && std::ranges::max(operators, {}, &Operator::k).k > 1) {
    result.verdict = Stability::Undecided;
    result.reason += ", but above order 1 a solution can overshoot to the other side";
  }
  return result;
}

void allow_for_slopes(LocalStability& result, VectorField& field, const RestPoint& point) {
  if (std::ranges::all_of(field.core.unknowns, [&](std::size_t i) { return field.slopes[i] == 0; })) return;
  // A varied order or slope can move a sum that was conserved at first.
  std::vector<Weights> sums = field.core.drifting;
  for (const ConservationLaw& law : field.core.laws) sums.push_back(law.weights);
  for (const Weights& sum : sums) {
    const std::string drift = drift_text(field, sum, field.slopes);
    if (drift.empty()) continue;
    result.verdict = Stability::Unstable;
    result.reason = drift + ", so no solution stays near";
    return;
  }
  if (point.free.empty() || result.verdict != Stability::Stable) return;
  result.verdict = Stability::Undecided;
  result.reason += "; but nothing damps the slopes along the family, so they may carry a solution away";
}

}  // namespace fmodc
