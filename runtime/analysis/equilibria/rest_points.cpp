#include "runtime/analysis/equilibria/rest_points.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "runtime/algebra/back_substitution.hpp"
#include "runtime/algebra/certificates.hpp"
#include "runtime/analysis/equilibria/search.hpp"

namespace fmodc {
namespace {

std::vector<NodeId> roots_of(const VectorField& field, const Subsystem& system) {
  std::vector<NodeId> roots;
  for (const std::size_t i : system.unknowns) roots.insert(roots.end(), {system.rates[i], field.states[i]});
  for (const ConservationLaw& law : system.laws) roots.push_back(law.total);
  return roots;
}

class ExactSolver {
 public:
  ExactSolver(VectorField& field, const Subsystem& system, const Vector& background,
              const RestPoint* preferred)
      : field_(field),
        system_(system),
        background_(background),
        preferred_(preferred),
        exact_(field, system, {.names = AlgebraOptions::Names::Numbers, .budget = 4e6}) {}

  RestPoints run() {
    if (!exact_.rational) return {{}, RestPoints::Coverage::NotRational};
    std::vector<Branch> branches = triangularize(exact_.equations, exact_.denominators, exact_.unknowns);
    std::ranges::stable_sort(branches, std::greater<>(),
                             [](const Branch& branch) { return branch.free.size(); });
    std::vector<const Branch*> families;
    for (const Branch& branch : branches) {
      const std::vector<AlgebraicPoint> points =
          branch.free.empty() ? points_of(branch, {}) : representatives(branch);
      for (const AlgebraicPoint& point : points) {
        const auto holds_it = [&](const Branch* family) {
          return family->free.size() > branch.free.size() && lies_on(*family, point);
        };
        if (std::ranges::none_of(families, holds_it)) add(branch, point);
      }
      if (!branch.free.empty() && !points.empty()) families.push_back(&branch);
    }
    return std::move(found_);
  }

 private:
  std::vector<AlgebraicPoint> points_of(const Branch& branch, const AlgebraicPoint& free_values) {
    AlgebraicPoints result = nonnegative_points(branch, free_values);
    if (!result.certain) found_.coverage = RestPoints::Coverage::Uncertain;
    return std::move(result.points);
  }

  std::vector<AlgebraicPoint> representatives(const Branch& family) {
    for (const auto& [v, value] : family.explicit_values()) {
      const auto has_constant = [](const Polynomial& p) { return p.terms().back().powers.empty(); };
      if (proves_positive(-value) && has_constant(value.top())) return {};
    }
    const double size = std::max(1e-300, std::accumulate(background_.begin(), background_.end(), 0.0));
    std::mt19937 random(1);
    for (int attempt = 0; attempt < 60; ++attempt) {
      AlgebraicPoint free_values;
      for (const Variable v : family.free) {
        const std::size_t i = exact_.compartment(v);
        double value =
            attempt < 2
                ? std::abs(background_[i])
                : std::pow(10.0, std::round(std::log10(size)) + 1 - static_cast<double>(random() % 8));
        if (attempt > 30 && random() % 2 == 0) value = static_cast<double>(random() % 3);
        const bool hinted = attempt == 0 && preferred_ != nullptr;
        free_values[v] = hinted && !preferred_->digits.empty()
                             ? preferred_->digits[i]
                             : RealRoot{Rational::from_double(hinted ? preferred_->state[i] : value), true};
      }
      if (std::vector<AlgebraicPoint> points = points_of(family, free_values); !points.empty()) return points;
    }
    found_.coverage = RestPoints::Coverage::Uncertain;
    return {};
  }

  void add(const Branch& branch, const AlgebraicPoint& values) {
    RestPoint point;
    point.state = background_;
    for (const double x : background_) point.digits.push_back({Rational::from_double(x), true});
    for (const auto& [v, value] : values) {
      point.digits[exact_.compartment(v)] = value;
      point.state[exact_.compartment(v)] = value.value.to_double();
    }
    for (const Variable v : branch.free) point.free.push_back(exact_.compartment(v));
    // A denominator that cancelled exactly may still be zero here.
    const auto defined = [&](std::size_t i) {
      return std::isfinite(field_.value(system_.rates[i], point.state));
    };
    if (std::ranges::all_of(system_.unknowns, defined)) found_.points.push_back(std::move(point));
  }

  VectorField& field_;
  const Subsystem& system_;
  const Vector& background_;
  const RestPoint* preferred_;
  PolynomialSystem exact_;
  RestPoints found_;
};

}  // namespace

PolynomialSystem::PolynomialSystem(VectorField& field, const Subsystem& system, const AlgebraOptions& options)
    : algebra(field.graph, field.pins, roots_of(field, system), options) {
  Indices order = system.unknowns;
  std::stable_partition(order.begin(), order.end(), [&](std::size_t i) { return !field.is_infected(i); });
  for (const std::size_t i : order) unknowns.push_back(algebra.variable(field.states[i]));
  for (const std::size_t i : order) {
    const Fraction rate = algebra.fraction(system.rates[i]);
    equations.push_back(rate.top());
    denominators.push_back(rate.bottom());
    for (const Variable v : rate.variables()) {
      rational = rational &&
                 (field.graph[algebra.node(v)].depends.constant() || std::ranges::count(unknowns, v) > 0);
    }
  }
  for (const Weights& sum : system.linear_sums)
    equations.push_back(algebra.fraction(field.weighted_sum(sum, system.rates)).top());
  for (const ConservationLaw& law : system.laws) {
    equations.push_back(
        (algebra.fraction(field.weighted_sum(law.weights, field.states)) - algebra.fraction(law.total))
            .top());
  }
}

std::optional<std::vector<NodeId>> RestPoint::exact_nodes(Graph& graph) const {
  if (digits.empty() ||
      !std::ranges::all_of(digits, [](const RealRoot& x) { return x.exact && x.value.bits() < 900; }))
    return std::nullopt;
  std::vector<NodeId> nodes;
  for (const RealRoot& x : digits) nodes.push_back(number_node(graph, x.value));
  return nodes;
}

bool RestPoint::has_closed_form(const VectorField& field, const Indices& unknowns) const {
  return !formulas.empty() && std::ranges::all_of(unknowns, [&](std::size_t i) {
    return formulas[i] != NodeId::Invalid && field.graph[formulas[i]].depends.constant();
  });
}

RestPoints find_rest_points(VectorField& field, const Subsystem& system, const Vector& background,
                            const RestPoint* preferred) {
  RestPoints found{{}, RestPoints::Coverage::TooLarge};
  try {
    found = ExactSolver(field, system, background, preferred).run();
  } catch (const AlgebraLimit&) {
    // The search below takes over.
  }
  if (found.coverage == RestPoints::Coverage::NotRational ||
      found.coverage == RestPoints::Coverage::TooLarge) {
    found.points = search_rest_points(field, system, background, preferred);
  }
  return found;
}

}  // namespace fmodc
