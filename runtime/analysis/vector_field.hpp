#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/algebra/algebra.hpp"
#include "runtime/analysis/analysis.hpp"
#include "runtime/numeric/dense.hpp"

namespace fmodc {

using Indices = std::vector<std::size_t>;
using Weights = std::vector<Rational>;  // By compartment.

// About a page of text.
inline constexpr std::size_t kReadableLength = 2000;

// A weighted sum of compartments that never changes. No other law of the same system involves its pivot,
// whose weight is 1.
struct ConservationLaw {
  Weights weights;
  std::size_t pivot = 0;
  NodeId total = NodeId::Invalid;
};

// Some compartments and their rates, in which no other compartment matters.
struct Subsystem {
  Indices unknowns;
  std::vector<NodeId> rates;  // By compartment.
  std::vector<ConservationLaw> laws;
  std::vector<Weights> drifting;     // Sums whose rates cancel, but which the slopes move steadily.
  std::vector<Weights> linear_sums;  // Sums of rates in which all that is not linear cancels.
};

// One model at one set of values, with a graph of its own in which an analysis builds its formulae. A node of
// the model means nothing there until own() has translated it.
struct VectorField {
  VectorField(const Model& source, std::span<const Pin> pinned, std::optional<double> at_time);

  NodeId own(NodeId of_model) const { return images[of_model]; }
  // Gives the first setting another value. The structure stays as it was found at the first one.
  void vary(double value);

  std::size_t size() const { return states.size(); }
  const std::string& name(std::size_t compartment) const { return model.compartments[compartment].name; }
  bool is_infected(std::size_t compartment) const { return model.compartments[compartment].infected; }
  std::string names(const Indices& compartments) const;
  // The one operator that they share, if they do.
  std::optional<Operator> common_operator(const Indices& compartments) const;

  // A variable that is no part of the model, such as the unknown of a polynomial.
  NodeId symbol(const std::string& name);
  NodeId frozen(NodeId node);
  // Replaces each compartment that has a valid entry.
  std::vector<NodeId> substituted(std::span<const NodeId> roots, std::span<const NodeId> by_compartment);
  NodeId substituted(NodeId root, std::span<const NodeId> by_compartment) {
    return substituted({&root, 1}, by_compartment)[0];
  }
  NodeId weighted_sum(const Weights& weights, std::span<const NodeId> nodes);
  double value(NodeId node, std::span<const double> state = {}) const;
  Indices compartments_in(NodeId node) const;
  // The parameters under the roots whose value is now 0.
  std::vector<std::string> zero_parameters(std::span<const NodeId> roots) const;
  // "S = 1, I = 0.5"
  std::string state_text(std::span<const double> state, const Indices& compartments) const;

  // The shortest form that the exact algebra finds, or the node itself.
  NodeId simplified(NodeId node, bool drop_zero_parameters = false);
  // The node if its text has at most `limit` bytes, and otherwise Invalid.
  NodeId if_readable(NodeId node, std::size_t limit = kReadableLength) const;
  std::optional<std::string> text(NodeId node, std::size_t limit = kReadableLength) const;

  const Model& model;
  std::vector<Pin> settings;  // On the model's nodes. The graph has these values written in.
  std::optional<double> time;
  NodeMap<NodeId> images;
  Graph graph;
  std::vector<Pin> pins;  // On the graph's nodes: what vary() has changed.
  std::vector<NodeId> states;
  std::vector<NodeId> initial_nodes;
  Vector initial;
  Vector slopes;  // At the start. They are 0 up to order 1.
  std::vector<Operator> operators;
  Interval horizon;                 // From the start to the end, which is infinite if the model gives none.
  std::vector<NodeId> timed_rates;  // As written.
  std::vector<Partial> timed_jacobian;
  std::vector<NodeId> rates;      // With the time frozen.
  std::vector<Partial> jacobian;  // Of those.
  Subsystem core;                 // All but the compartments that nothing depends on.
  Indices set_aside;
  double simplifying_budget = 4e6;
  std::map<std::string, NodeId> symbols;
};

EquilibriumKind kind_of(const VectorField& field, std::span<const double> state);

// The pinned values as ranges for enclose(). Of two pins on one name the first counts.
Ranges pinned_ranges(std::span<const Pin> pins);

}  // namespace fmodc
