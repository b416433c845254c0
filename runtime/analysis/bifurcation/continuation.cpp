#include "runtime/analysis/bifurcation/continuation.hpp"

#include <algorithm>
#include <cmath>

#include "base/invariant.hpp"

namespace fmodc {

Continuation::Continuation(VectorField& field, const Subsystem& system, Vector scale)
    : field_(field), scale_(std::move(scale)) {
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
  return k < field_.size() ? std::max(scale_[k], std::abs(position[k])) : scale_[k];
}

double Continuation::distance(const Vector& a, const Vector& b) const {
  double sum = 0;
  for (const std::size_t k : moving_) sum += std::pow((a[k] - b[k]) / scale_at(a, k), 2);
  return std::sqrt(sum);
}

double Continuation::alignment(const CurvePoint& a, const CurvePoint& b) const {
  double sum = 0;
  for (const std::size_t k : moving_)
    sum += a.tangent[k] * b.tangent[k] / (scale_at(a.position, k) * scale_at(b.position, k));
  return sum;
}

std::optional<Continuation::CurvePoint> Continuation::advance(const CurvePoint& from, double step_size) {
  CurvePoint to = from;
  for (const std::size_t k : moving_) to.position[k] += step_size * from.tangent[k];
  const std::size_t rows = equations_.size();
  for (int iteration = 0; iteration < 10; ++iteration) {
    evaluator_->bind(evaluate_constants(
        field_.graph, std::array{Pin{field_.own(field_.settings[0].node), to.position.back()}}));
    const Vector values = (*evaluator_)(std::span(to.position).first(field_.size()));
    // The last row keeps each correction at right angles to the tangent.
    Matrix system(rows + 1, Vector(moving_.size(), 0));
    Vector residual(rows + 1, 0);
    for (std::size_t e = 0; e < slopes_.size(); ++e) {
      system[slopes_[e].row][slopes_[e].column] =
          values[rows + e] * scale_at(from.position, moving_[slopes_[e].column]);
    }
    for (std::size_t i = 0; i < rows; ++i) {
      double size = std::abs(values[i]) + 1e-300;
      for (const double entry : system[i]) size += std::abs(entry);
      for (double& entry : system[i]) entry /= size;
      residual[i] = -values[i] / size;
    }
    for (std::size_t c = 0; c < moving_.size(); ++c)
      system[rows][c] = from.tangent[moving_[c]] / scale_at(from.position, moving_[c]);
    if (!is_finite(system) || !is_finite({residual})) return std::nullopt;
    const Vector correction = least_squares(system, residual).solution;
    const Vector before = to.position;
    for (std::size_t c = 0; c < moving_.size(); ++c)
      to.position[moving_[c]] += correction[c] * scale_at(from.position, moving_[c]);
    if (distance(before, to.position) > 1e-11) continue;
    if (std::ranges::any_of(residual, [](double r) { return std::abs(r) > 1e-8; })) return std::nullopt;

    std::ranges::fill(residual, 0);
    residual.back() = 1;
    const Vector direction = least_squares(system, residual).solution;
    for (std::size_t c = 0; c < moving_.size(); ++c)
      to.tangent[moving_[c]] = direction[c] * scale_at(from.position, moving_[c]);
    const double length = std::sqrt(alignment(to, to));
    for (double& component : to.tangent) component /= length;
    return is_finite({to.tangent}) ? std::optional(to) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace fmodc
