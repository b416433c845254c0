#include "runtime/analysis/bifurcation/continuation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/invariant.hpp"

namespace fmodc {
namespace {

// Far from its usual size, a step of a hundredth changes a coordinate by this many per cent.
constexpr double kRelativeScale = 30;

Vector difference_of(Vector a, const Vector& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] -= b[k];
  return a;
}

}  // namespace

Continuation::Continuation(VectorField& field, const Subsystem& system, Vector scale, double finest)
    : field_(field), scale_(std::move(scale)), finest_(finest) {
  FMODC_INVARIANT(scale_.size() == field.size() + 1 && scale_.back() > 0,
                  "the parameter comes last, and moves");
  std::vector<NodeId> variables;
  for (std::size_t k = 0; k < scale_.size(); ++k) {
    if (scale_[k] == 0) continue;
    moving_.push_back(k);
    variables.push_back(k < field.size() ? field.states[k] : field.own(field.settings[0].node));
    if (k < field.size()) equations_.push_back(system.rates[k]);
  }
  for (const ConservationLaw& law : system.laws)
    equations_.push_back(
        field.graph.make(Op::Subtract, field.weighted_sum(law.weights, field.states), law.total));
  slopes_ = differentiate(field.graph, equations_, variables);
  std::vector<NodeId> roots = equations_;
  for (const Partial& slope : slopes_) roots.push_back(slope.node);
  evaluator_.emplace(field, roots);
}

double Continuation::scale_at(const Vector& position, std::size_t k) const {
  const double size = std::abs(position[k]);
  if (k == field_.size()) return std::min(scale_[k], std::max(kRelativeScale * size, finest_));
  return size > scale_[k] ? size * std::min(kRelativeScale, size / scale_[k])
                          : std::min(scale_[k], kRelativeScale * size);
}

double Continuation::dot(const Vector& at, const Vector& a, const Vector& b) const {
  double sum = 0;
  for (const std::size_t k : moving_) sum += (a[k] / scale_at(at, k)) * (b[k] / scale_at(at, k));
  return sum;
}

double Continuation::distance(const Vector& a, const Vector& b) const {
  const Vector gap = difference_of(b, a);
  return std::sqrt(dot(a, gap, gap));
}

double Continuation::progress(const CurvePoint& from, const Vector& position) const {
  return dot(from.position, from.tangent, difference_of(position, from.position));
}

double Continuation::alignment(const CurvePoint& a, const CurvePoint& b) const {
  return dot(a.position, a.tangent, b.tangent) / std::sqrt(dot(a.position, b.tangent, b.tangent));
}

std::optional<Continuation::Bordered> Continuation::linearize(const Vector& position,
                                                              const CurvePoint& near) {
  evaluator_->bind(evaluate_constants(field_.graph,
                                      std::array{Pin{field_.own(field_.settings[0].node), position.back()}}));
  const Vector values = (*evaluator_)(std::span(position).first(field_.size()));
  const std::size_t rows = equations_.size();
  Bordered system{Matrix(rows + 1, Vector(moving_.size(), 0)), Vector(rows + 1, 0)};
  for (std::size_t e = 0; e < slopes_.size(); ++e)
    system.slopes[slopes_[e].row][slopes_[e].column] =
        values[rows + e] * scale_at(near.position, moving_[slopes_[e].column]);
  for (std::size_t i = 0; i < rows; ++i) {
    double size = std::abs(values[i]) + std::numeric_limits<double>::min();
    for (const double entry : system.slopes[i]) size += std::abs(entry);
    for (double& entry : system.slopes[i]) entry /= size;
    system.residual[i] = -values[i] / size;
  }
  for (std::size_t c = 0; c < moving_.size(); ++c)
    system.slopes[rows][c] = near.tangent[moving_[c]] / scale_at(near.position, moving_[c]);
  return is_finite(system.slopes) && is_finite({system.residual}) ? std::optional(std::move(system))
                                                                  : std::nullopt;
}

std::optional<Vector> Continuation::tangent_of(Bordered system, const Vector& position,
                                               const CurvePoint& near) const {
  std::ranges::fill(system.residual, 0);
  system.residual.back() = 1;
  const Vector direction = least_squares(system.slopes, system.residual).solution;
  Vector tangent(position.size(), 0);
  for (std::size_t c = 0; c < moving_.size(); ++c)
    tangent[moving_[c]] = direction[c] * scale_at(near.position, moving_[c]);
  const double length = std::sqrt(dot(position, tangent, tangent));
  for (double& component : tangent) component /= length;
  return is_finite({tangent}) ? std::optional(tangent) : std::nullopt;
}

std::optional<Vector> Continuation::tangent_at(const Vector& position, const CurvePoint& near) {
  std::optional<Bordered> system = linearize(position, near);
  return system ? tangent_of(std::move(*system), position, near) : std::nullopt;
}

std::optional<Continuation::CurvePoint> Continuation::advance(const CurvePoint& from, double step_size) {
  constexpr int kIterations = 10;
  constexpr double kConverged = 1e-11;
  // Near a singular point rounding stops the corrections from shrinking. Up to this size they are accepted,
  // if the
  // residual is rounding too. It is not when the iterates hop to and fro across a corner.
  constexpr double kStalled = 1e-7;
  constexpr double kRounding = 1e-13;
  constexpr double kResidual = 1e-8;
  Vector position = from.position;
  for (const std::size_t k : moving_) position[k] += step_size * from.tangent[k];

  for (int iteration = 0; iteration < kIterations; ++iteration) {
    std::optional<Bordered> system = linearize(position, from);
    if (!system) return std::nullopt;
    const Vector correction = least_squares(system->slopes, system->residual).solution;
    for (std::size_t c = 0; c < moving_.size(); ++c)
      position[moving_[c]] += correction[c] * scale_at(from.position, moving_[c]);
    const double size = largest_magnitude(correction);
    const bool stalled =
        size <= kStalled && iteration > 1 && largest_magnitude(system->residual) <= kRounding;
    if (size > kConverged && !stalled) continue;
    if (largest_magnitude(system->residual) > kResidual) return std::nullopt;
    std::optional<Vector> tangent = tangent_of(std::move(*system), position, from);
    return tangent ? std::optional(CurvePoint{std::move(position), std::move(*tangent)}) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace fmodc
