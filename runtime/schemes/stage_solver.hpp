#pragma once

#include <map>
#include <span>
#include <vector>

#include "runtime/schemes/eigenbasis.hpp"
#include "runtime/schemes/sparse_lu.hpp"

namespace fmodc {

// Solves one step's collocation equations  Y = past + (a + b h^k A) G,  G = w f(t, Y),  by simplified Newton.
// When all orders agree, diagonalising A splits the Newton matrix into one complex system for each
// eigenvalue, and they are factored side by side. Otherwise its entries are 8 × 8 blocks.
class StageSolver {
 public:
  enum class Outcome { Converged, Diverged, NotANumber };

  // The error allowed in compartment i is relative × (its size on the step) + floor[i].
  struct Accuracy {
    double relative;
    std::span<const double> floor;
  };

  StageSolver(System& system, const Elimination& plan);

  void reset(const Problem& problem);
  // `elapsed` is the time from the start to the step's left end.
  void set_step(const Lanes& times, double elapsed, double length);
  // `y` holds a guess, and then the solution. After NotANumber, `g` holds the offending rates.
  Outcome solve(std::span<const Lanes> past, const Accuracy& accuracy, std::span<Lanes> y,
                std::span<Lanes> g);

  const Lanes& weight(std::size_t compartment) const { return groups_[group_of_[compartment]].weight; }
  // An entry of w J, as Newton's method had it on this step.
  double jacobian(std::size_t entry) const { return jacobian_[entry].last(); }
  double own_derivative(std::size_t compartment) const {
    return own_entry_[compartment] < jacobian_.size() ? jacobian(own_entry_[compartment]) : 0;
  }
  // How far an error of 1 in a compartment's rate moves it on this step, through the integral.
  double sensitivity(std::size_t compartment) const;
  // How far these errors in the other compartments move its rate.
  double inherited(std::size_t compartment, std::span<const double> errors) const;

 private:
  struct Group {
    Operator op;
    StageMatrix integration;  // A
    double scale = 0;         // b h^k
    Lanes weight;             // w
  };

  bool evaluate_rates(const Accuracy& accuracy, std::span<const Lanes> y, std::span<Lanes> g);
  void factor_diagonalized();
  void factor_blocks();
  double iterate(std::span<const Lanes> past, const Accuracy& accuracy, std::span<Lanes> y,
                 std::span<Lanes> g);
  void solve_diagonalized();
  void update_rates(std::span<Lanes> g) const;

  System* system_;
  const SparsePattern* pattern_;
  const Elimination* plan_;
  std::vector<Group> groups_;
  std::vector<std::size_t> group_of_;
  std::vector<std::size_t>
      own_entry_;  // By compartment, its diagonal entry in the pattern; past the end if none.
  const Eigenbasis* basis_ = nullptr;   // Null when blocks are used.
  std::map<double, Eigenbasis> bases_;  // By order, kept from solve to solve.

  Lanes times_{};
  double length_ = 0;
  bool reusable_ = false;
  std::vector<Lanes> jacobian_;  // w J, as it stands in the Newton matrix.
  std::vector<Lanes> correction_;
  std::vector<Lanes> clamped_;
  std::vector<ComplexLanes> transformed_;
  SparseLu<ComplexLanes> diagonalized_;
  SparseLu<StageBlock> blocks_;
};

}  // namespace fmodc
