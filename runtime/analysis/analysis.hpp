#pragma once

#include <complex>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "compiler/evaluate.hpp"
#include "compiler/model.hpp"

// What `analyze` finds. A formula is a node of Analysis::graph, and is Invalid when it is too large to find
// or to read.
namespace fmodc {

enum class Verdict { Proved, Refuted, Undecided };
enum class Stability { Stable, Unstable, Undecided };
enum class EquilibriumKind { DiseaseFree, Endemic, Other };

std::string_view word_for(Verdict verdict);
std::string_view word_for(Stability stability);
std::string_view word_for(EquilibriumKind kind);

struct Judgement {
  Verdict verdict = Verdict::Undecided;
  std::string detail;
};

struct Quantity {
  double value = 0;
  NodeId formula = NodeId::Invalid;
};

struct HurwitzCondition {
  NodeId name = NodeId::Invalid;  // Such as a1 * a2 - a3, which must be positive.
  Quantity quantity;
  bool holds = false;
  bool for_all_parameters = false;
  std::string equivalent_to;  // "R0 < 1" or "R0 > 1", if it is for all positive parameters.
};

struct LocalStability {
  std::vector<Quantity> polynomial;  // Leading 1 first.
  std::vector<std::complex<double>> eigenvalues;
  std::vector<HurwitzCondition> conditions;
  bool hurwitz_holds = false;
  std::optional<double> critical_order;
  std::optional<Operator> region;  // The one operator whose stable region the eigenvalues were held against.
  Stability verdict = Stability::Undecided;
  std::string reason;
};

struct Equilibrium {
  struct Component {
    std::size_t compartment = 0;
    Quantity quantity;
    NodeId short_formula =
        NodeId::Invalid;  // In terms of the last unknown, when that is the root of a polynomial.
  };

  EquilibriumKind kind = EquilibriumKind::Other;
  std::vector<Component> state;            // All compartments but those that keep accumulating.
  std::vector<std::size_t> growing;        // Those.
  std::vector<std::size_t> free;           // If this is one of a family, the compartments that vary along it.
  NodeId polynomial = NodeId::Invalid;     // Which the last unknown makes zero, if that is not linear.
  std::vector<std::string> assuming_zero;  // Parameters that the formulae take to be 0, as they now are.
  LocalStability stability;
};

struct ReproductionNumber {
  Quantity quantity;
  NodeId polynomial = NodeId::Invalid;  // In `R0`, when there is no formula for its largest root.
  std::vector<std::size_t> infected;
  std::vector<NodeId> new_infections;  // For each infected compartment.
  std::vector<std::vector<Quantity>> f, v;
  std::vector<std::pair<std::size_t, double>> disease_free_state;
  std::vector<std::pair<std::string, double>> elasticities;
  std::vector<std::string> assuming_zero;
  bool holds_state_as_numbers = false;  // The formula does, since the disease-free state has none.
};

struct WellPosedness {
  struct Face {
    std::size_t compartment = 0;
    NodeId rate = NodeId::Invalid;
    Judgement judgement;
  };
  struct Lipschitz {
    double constant = 0;           // In the maximum norm.
    std::vector<Interval> region;  // By compartment.
    std::optional<double> horizon;
    std::optional<double> contraction;  // Over that horizon.
    double longest_horizon = 0;
    std::optional<double> ulam_hyers;           // Over that horizon.
    std::optional<double> ulam_hyers_half_way;  // Over half the longest one.
  };

  std::vector<Face> faces;
  Judgement positivity;
  NodeId total = NodeId::Invalid;
  NodeId total_rate = NodeId::Invalid;
  std::optional<Quantity> bound;
  double initial_total = 0;
  bool initial_inside = false;
  std::string bound_detail;
  std::optional<Lipschitz> lipschitz;
  std::string lipschitz_detail;
};

struct ConservedSum {
  NodeId sum = NodeId::Invalid;
  double total = 0;
};

struct Analysis {
  Graph graph;  // Its names are the model's, but its node ids are not.
  std::vector<std::vector<NodeId>> jacobian;
  std::vector<std::size_t> set_aside;
  std::vector<ConservedSum> conservation_laws;
  std::optional<ReproductionNumber> reproduction_number;
  std::string reproduction_number_note;
  std::vector<Equilibrium> equilibria;
  bool equilibria_complete = false;
  std::string equilibria_note;
  Judgement global_stability;
  bool backward_bifurcation = false;
  WellPosedness well_posedness;
  std::vector<Judgement> claims;  // In the order of the model's.
  std::vector<std::string> notes;
};

// A model whose rates depend on t is analysed with t held at `at_time`. Throws ModelError without one.
// The result is that of the model compiled with the pinned values.
Analysis analyze(const Model& model, std::span<const Pin> pins, std::optional<double> at_time);

// R0 alone, without formulae: its value, or why it is undefined.
std::variant<double, std::string> reproduction_number(const Model& model, std::span<const Pin> pins,
                                                      std::optional<double> at_time);

// Throws ModelError if a rate depends on t.
void require_autonomous(const Model& model);

}  // namespace fmodc
