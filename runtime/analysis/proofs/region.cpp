#include "runtime/analysis/proofs/region.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "base/cancellation.hpp"
#include "runtime/algebra/certificates.hpp"
#include "runtime/analysis/evaluator.hpp"
#include "runtime/analysis/structure.hpp"

namespace fmodc {
namespace {

constexpr double kUnbounded = Interval::whole().high;

Domain domain_of(VectorField& field, Algebra& algebra, const Fraction& value, const Region& region) {
  Domain domain;
  Ranges ranges = pinned_ranges(field.pins);
  for (std::size_t i = 0; i < field.size(); ++i) ranges[field.states[i]] = outward({0, region.highest(i)});
  ranges[field.graph.time()] = {field.horizon.low, kUnbounded};
  const auto end = [](double x) {
    return std::isfinite(x) ? std::optional(Rational::from_double(x)) : std::nullopt;
  };
  for (const Variable v : value.variables()) {
    const NodeId node = algebra.node(v);
    if (field.graph[node].op == Op::State) {
      if (!region.upper.empty()) domain.limits[v].high = region.upper[field.graph[node].index];
    } else {
      const Ranges found = enclose(field.graph, {&node, 1}, ranges);
      Interval range = found.at(node);
      // Wherever the reciprocal of a total is defined, it is positive.
      if (field.graph[node].op == Op::Divide && found.at(field.graph[node].operand[1]).low >= 0)
        range.low = std::max(range.low, 0.0);
      domain.limits[v] = {end(range.low), end(range.high)};
    }
  }
  for (const Region::Cap& cap : region.caps) {
    const Polynomial size = algebra.fraction(field.weighted_sum(cap.weights, field.states)).top();
    domain.caps.push_back({size * (1 / cap.limit), cap.surface});
  }
  return domain;
}

double round_to_digits(double x, int digits) {
  return x == 0 ? 0 : std::strtod(fmt::format("{:.{}e}", x, digits - 1).c_str(), nullptr);
}

class RegionSampler {
 public:
  RegionSampler(const VectorField& field, const Region& region, const Vector* centre)
      : field_(field), centre_(centre) {
    for (const Region::Cap& cap : region.caps) {
      caps_.push_back({{}, cap.limit.to_double(), cap.surface});
      for (const Rational& weight : cap.weights) caps_.back().weights.push_back(weight.to_double());
    }
    for (std::size_t i = 0; i < field.size(); ++i) highest_.push_back(region.highest(i));
    size_ = std::max(std::ranges::max(field.initial), centre != nullptr ? std::ranges::max(*centre) : 0);
    if (size_ <= 0) size_ = 1;
  }

  Witness next() {
    Witness point{Vector(field_.size()),
                  field_.horizon.low + unit() * std::min(field_.horizon.high - field_.horizon.low, 1e3)};
    const double spread = std::pow(10.0, 0.5 - 3.5 * unit() * unit());
    const bool around_centre = centre_ != nullptr && unit() < 0.6;
    for (std::size_t i = 0; i < point.state.size(); ++i) {
      const double top = std::isfinite(highest_[i]) ? highest_[i] : size_ * (unit() < 0.1 ? 1e3 : 2);
      const double kind = unit();
      double x = kind < 0.15 ? 0 : top * (kind < 0.6 ? unit() : std::pow(10.0, -6 * unit()));
      if (around_centre)
        x = (*centre_)[i] > 0 ? (*centre_)[i] * std::exp(spread * (2 * unit() - 1)) : x * spread;
      point.state[i] = std::min(x, top);
    }
    for (const Cap& cap : caps_) {
      const double sum = total(cap, point.state);
      if (sum <= 0 || (!cap.surface && sum <= cap.limit)) continue;
      const double scale = cap.limit / sum * (cap.surface ? 1 : 1 - 0.1 * unit());
      for (std::size_t i = 0; i < point.state.size(); ++i) point.state[i] *= cap.weights[i] > 0 ? scale : 1;
    }
    return point;
  }

  // Shortens the numbers, so that a reader can check the point by hand.
  Witness rounded(Witness point, int digits) const {
    for (double& x : point.state) x = round_to_digits(x, digits);
    point.time = round_to_digits(point.time, digits);
    for (const Cap& cap : caps_) {
      std::size_t fullest = 0;
      for (std::size_t i = 0; i < point.state.size(); ++i) {
        if (cap.weights[i] * point.state[i] >= cap.weights[fullest] * point.state[fullest] &&
            cap.weights[i] > 0)
          fullest = i;
      }
      if (cap.surface) point.state[fullest] += (cap.limit - total(cap, point.state)) / cap.weights[fullest];
    }
    return point;
  }

  bool holds(const Witness& point) const {
    const auto within = [&](const Cap& cap) {
      const double excess = total(cap, point.state) / cap.limit - 1;
      return cap.surface ? std::abs(excess) < 2e-15 : excess < 0;
    };
    return std::ranges::all_of(caps_, within) && std::ranges::min(point.state) >= 0 &&
           point.time >= field_.horizon.low;
  }

 private:
  struct Cap {
    Vector weights;
    double limit;
    bool surface;
  };

  static double total(const Cap& cap, const Vector& state) {
    return std::inner_product(state.begin(), state.end(), cap.weights.begin(), 0.0);
  }
  double unit() { return std::uniform_real_distribution<double>(0, 1)(random_); }

  const VectorField& field_;
  const Vector* centre_;
  std::vector<Cap> caps_;
  Vector highest_;
  double size_ = 1;
  std::mt19937 random_{1};
};

}  // namespace

void Region::add_laws(VectorField& field, std::span<const ConservationLaw> laws) {
  for (const ConservationLaw& law : laws) {
    const Rational total = exact_value(field, law.total);
    if (total.sign() > 0 && std::ranges::min(law.weights).sign() >= 0)
      caps.push_back({law.weights, total, true});
  }
}

double Region::highest(std::size_t compartment) const {
  double top = !upper.empty() && upper[compartment] ? upper[compartment]->to_double() : kUnbounded;
  for (const Cap& cap : caps) {
    if (cap.weights[compartment].sign() > 0)
      top = std::min(top, (cap.limit / cap.weights[compartment]).to_double());
  }
  return top;
}

bool prove_nonnegative(VectorField& field, NodeId node, const Region& region) {
  std::vector<NodeId> roots = {node};
  if (!region.caps.empty()) std::ranges::copy(field.states, std::back_inserter(roots));
  // With each division as a symbol no common denominator is needed, which is quicker and often enough.
  for (const bool opaque_division : {true, false}) {
    try {
      Algebra algebra(
          field.graph, field.pins, roots,
          {.names = AlgebraOptions::Names::Numbers, .opaque_division = opaque_division, .budget = 3e5});
      const Fraction value = algebra.fraction(node);
      if (proves_nonnegative(value, domain_of(field, algebra, value, region))) return true;
    } catch (const AlgebraLimit&) {
      // No proof this way.
    }
  }
  return false;
}

Interval enclose_at(const VectorField& field, NodeId node, std::span<const Pin> pins, const Witness& point,
                    double slack) {
  stop_if_cancelled();
  Ranges ranges = pinned_ranges(pins);
  for (std::size_t i = 0; i < point.state.size(); ++i)
    ranges[field.states[i]] = between(point.state[i] * (1 - slack), point.state[i] * (1 + slack));
  for (const NodeId id : field.graph.reachable(node)) {
    if (field.graph[id].op == Op::Time) ranges[id] = {point.time, point.time};
  }
  return enclose(field.graph, {&node, 1}, std::move(ranges)).at(node);
}

std::optional<Witness> find_negative(VectorField& field, NodeId node, const Region& region,
                                     const Vector* centre) {
  Evaluator evaluate(field, {&node, 1});
  RegionSampler sampler(field, region, centre);
  int confirmations = 0;
  for (std::size_t sample = 0; sample < 100'000 / (field.size() + 5) && confirmations < 50; ++sample) {
    const Witness drawn = sampler.next();
    if (!(evaluate(drawn.state, drawn.time)[0] < 0)) continue;
    ++confirmations;
    for (const int digits : {1, 2, 3, 5, 10}) {
      Witness point = sampler.rounded(drawn, digits);
      point.value = evaluate(point.state, point.time)[0];
      if (point.value < 0 && sampler.holds(point) && enclose_at(field, node, field.pins, point).high < 0)
        return point;
    }
  }
  return std::nullopt;
}

std::string witness_text(const VectorField& field, NodeId node, const Witness& witness) {
  std::string text = field.state_text(witness.state, field.compartments_in(node));
  if (field.graph[node].depends.time)
    text += fmt::format("{}t = {:.12g}", text.empty() ? "" : ", ", witness.time);
  return text;
}

}  // namespace fmodc
