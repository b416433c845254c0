// With u and y the left and right eigenvectors of F V^-1 for R0, and w = V^-1 y,
//   d log R0 = u · (dF / R0 - dV) w / (u · y).
// dF and dV include the shift of the disease-free state, which the implicit function theorem gives.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "runtime/analysis/reproduction/gradients.hpp"
#include "runtime/analysis/reproduction/next_generation.hpp"

namespace fmodc {
namespace {

constexpr double kNoSlope = std::numeric_limits<double>::quiet_NaN();
// Strains whose reproduction numbers, or elasticities, agree to this are tied.
constexpr double kTie = 1e-9;

// Inverse iteration. The shift is a hundredth of the least gap, so each round gains two digits.
Vector dominant_vector(const Matrix& resolvent) {
  constexpr int kRounds = 20;
  Vector x(resolvent.size(), 1);
  for (int round = 0; round < kRounds; ++round) {
    x = multiply(resolvent, x);
    const double size = largest_magnitude(x);
    for (double& entry : x) entry /= size;
  }
  return x;
}

class Elasticities {
 public:
  Elasticities(VectorField& field, const DiseaseFree& free, std::span<const NodeId> entries,
               const GenerationMatrices& matrices)
      : field_(field),
        free_(free),
        matrices_(matrices),
        first_rate_(entries.size()),
        roots_(roots_for(field, free, entries)),
        gradients_(field, roots_, free.point) {
    linearize_rest();
  }

  Vector run(double reproduction_number) {
    const std::size_t m = matrices_.f.size();
    Matrix pattern = matrices_.f;
    for (std::size_t e = 0; e < m * m; ++e) pattern[e / m][e % m] += std::abs(matrices_.v[e / m][e % m]);
    // By Perron and Frobenius each group has a simple radius, and R0 is the largest of those.
    std::vector<Indices> groups = coupled_groups(pattern);
    std::erase_if(groups, [&](const Indices& group) {
      return part(group).spectral_radius() < reproduction_number * (1 - kTie);
    });
    Indices all(m);
    std::iota(all.begin(), all.end(), std::size_t{0});
    Vector result = of_group(groups.size() > 1 ? groups[0] : all);
    for (std::size_t g = 1; g < groups.size(); ++g) {
      const Vector other = of_group(groups[g]);
      for (std::size_t p = 0; p < result.size(); ++p) {
        if (!(std::abs(other[p] - result[p]) <= kTie)) result[p] = kNoSlope;
      }
    }
    // A parameter that could join tied groups has no slope either.
    Vector weights(roots_.size(), 0);
    for (std::size_t e = 0; e < 2 * m * m && groups.size() > 1; ++e)
      weights[e] = pattern[e / m % m][e % m] == 0 ? kNoSlope : 0;
    drop_unless_steady(result, weights);
    // A law may hold at these values only, as when births equal deaths.
    for (const ConservationLaw& law : free_.system.laws) {
      std::ranges::fill(weights, 0);
      for (std::size_t i = 0; i < field_.size(); ++i)
        weights[first_rate_ + i] = law.weights[i].sign() == 0 ? 0 : law.weights[i].to_double();
      drop_unless_steady(result, weights);
    }
    return result;
  }

 private:
  // The entries of F and V with nobody infected; then, by compartment, the infection-free rates, the
  // residuals of the laws by their pivots, and the starting values.
  static std::vector<NodeId> roots_for(VectorField& field, const DiseaseFree& free,
                                       std::span<const NodeId> entries) {
    std::vector<NodeId> nobody(field.size(), NodeId::Invalid);
    for (const std::size_t i : free.infected) nobody[i] = field.graph.integer(0);
    std::vector<NodeId> roots = field.substituted(entries, nobody);
    std::ranges::copy(FeasibleSide(field, free.system.rates, free.system.laws, free.point).functions,
                      std::back_inserter(roots));
    const std::size_t first_law = roots.size();
    roots.resize(first_law + field.size(), field.graph.integer(0));
    for (const ConservationLaw& law : free.system.laws)
      roots[first_law + law.pivot] =
          field.graph.make(Op::Subtract, field.weighted_sum(law.weights, field.states), law.total);
    std::ranges::copy(field.initial_nodes, std::back_inserter(roots));
    return roots;
  }

  GenerationMatrices part(const Indices& group) const {
    return {submatrix(matrices_.f, group), submatrix(matrices_.v, group)};
  }

  // The slopes by the uninfected compartments, each for a change of its own size.
  Vector scaled_slopes(const Vector& weights) const {
    const Vector slopes = gradients_.of_sum(weights).by_compartment;
    const Vector& state = free_.point.state;
    const double usual = std::ranges::max(state) > 0 ? std::ranges::max(state) : 1;
    Vector scaled;
    for (const std::size_t j : free_.system.unknowns)
      scaled.push_back(slopes[j] * (state[j] > 0 ? state[j] : usual));
    return scaled;
  }

  // The equations that fix the disease-free state: each law stands in for the rate of its pivot.
  void linearize_rest() {
    for (const std::size_t i : free_.system.unknowns) {
      const bool pivot = std::ranges::count(free_.system.laws, i, &ConservationLaw::pivot) > 0;
      equations_.push_back(first_rate_ + i + (pivot ? field_.size() : 0));
      Vector weights(roots_.size(), 0);
      weights[equations_.back()] = 1;
      Vector& row = rest_slopes_.emplace_back(scaled_slopes(weights));
      row_sizes_.push_back(std::max(largest_magnitude(row), std::numeric_limits<double>::min()));
      for (double& entry : row) entry /= row_sizes_.back();
    }
    rest_slopes_ = transposed(rest_slopes_);
  }

  // Adds the multiples of those equations that make the sum stationary in the state. Its slope by a parameter
  // is then the total one. If the state is not isolated, whatever could move it gets no slope.
  void follow_state(Vector& weights) const {
    if (equations_.empty()) return;
    const Vector pull = scaled_slopes(weights);
    const bool finite = is_finite(rest_slopes_) && is_finite({pull});
    const LeastSquares found = finite ? least_squares(rest_slopes_, pull) : LeastSquares();
    const bool isolated = finite && found.free.empty();
    for (std::size_t k = 0; k < equations_.size(); ++k)
      weights[equations_[k]] = isolated ? -found.solution[k] / row_sizes_[k] : kNoSlope;
    if (finite && !isolated) std::fill(weights.end() - std::ssize(field_.states), weights.end(), kNoSlope);
  }

  Vector of_group(const Indices& group) const {
    const GenerationMatrices own = part(group);
    const double radius = own.spectral_radius();
    Vector result(field_.model.parameters.size(), kNoSlope);
    const std::optional<Matrix> stay = inverse(own.v);
    if (!stay) return result;
    Matrix shifted = multiply(own.f, *stay);
    for (std::size_t i = 0; i < group.size(); ++i) {
      for (double& entry : shifted[i]) entry /= radius;
      shifted[i][i] -= 1 + kTie / 100;
    }
    const std::optional<Matrix> resolvent = inverse(shifted);
    if (!resolvent) return result;
    const Vector y = dominant_vector(*resolvent);
    const Vector u = dominant_vector(transposed(*resolvent));
    const Vector w = multiply(*stay, y);
    const double overlap = std::inner_product(u.begin(), u.end(), y.begin(), 0.0);
    const std::size_t m = matrices_.f.size();
    Vector weights(roots_.size(), 0);
    for (std::size_t i = 0; i < group.size(); ++i) {
      for (std::size_t j = 0; j < group.size(); ++j) {
        weights[group[i] * m + group[j]] = u[i] * w[j] / overlap / radius;
        weights[(m + group[i]) * m + group[j]] = -u[i] * w[j] / overlap;
      }
    }
    follow_state(weights);
    result = gradients_.of_sum(weights).by_parameter;
    for (std::size_t p = 0; p < result.size(); ++p) result[p] *= value_of(p);
    return result;
  }

  double value_of(std::size_t parameter) const {
    return field_.value(field_.own(field_.model.parameters[parameter].value.node));
  }

  // Drops the parameters that change this sum.
  void drop_unless_steady(Vector& result, const Vector& weights) const {
    constexpr double kCancelled = 1e-12;
    const Gradients::Slopes slopes = gradients_.of_sum(weights);
    for (std::size_t p = 0; p < result.size(); ++p) {
      if (slopes.by_parameter[p] != 0 && !(std::abs(slopes.by_parameter[p]) <= kCancelled * slopes.sizes[p]))
        result[p] = kNoSlope;
    }
  }

  VectorField& field_;
  const DiseaseFree& free_;
  const GenerationMatrices& matrices_;
  std::size_t first_rate_;
  std::vector<NodeId> roots_;
  Gradients gradients_;
  Indices equations_;   // Positions in roots_.
  Matrix rest_slopes_;  // A column for each equation, divided by its size.
  Vector row_sizes_;
};

}  // namespace

std::vector<std::pair<std::string, double>> find_elasticities(VectorField& field, const DiseaseFree& free,
                                                              std::span<const NodeId> entries,
                                                              const GenerationMatrices& matrices,
                                                              double reproduction_number) {
  if (reproduction_number == 0 || field.model.parameters.empty()) return {};
  const Vector found = Elasticities(field, free, entries, matrices).run(reproduction_number);
  std::vector<std::pair<std::string, double>> named;
  for (std::size_t p = 0; p < found.size(); ++p) {
    const Parameter& parameter = field.model.parameters[p];
    const double value = field.value(field.own(parameter.value.node)) == 0 ? 0 : found[p];
    // The digits beyond these are rounding.
    constexpr double kLastDecimal = 1e12;
    if (!parameter.shapes_model && std::isfinite(value))
      named.emplace_back(parameter.name, std::round(value * kLastDecimal) / kLastDecimal + 0.0);
  }
  return named;
}

}  // namespace fmodc
