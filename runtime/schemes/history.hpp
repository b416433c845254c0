#pragma once

#include <span>
#include <vector>

#include "runtime/schemes/mode_weights.hpp"
#include "runtime/schemes/system.hpp"

namespace fmodc {

// The memory of a solve: y(0) + slope t + b I^k[g] over all the steps taken, in space that does not grow
// with their number. For 0 < k < 1 the kernel is a sum of exponentials,
//   t^(k-1) / Γ(k) = sin(πk) / π ∫ λ^(-k) exp(-λ t) dλ,
// by the trapezoid rule in log λ with λ = 2^(j/2), whose relative error is near 1e-12. Each mode is one
// number a compartment. For k = 1 a plain sum is enough, and k > 1 is I^(k-1) of a plain integral.
class History {
 public:
  void reset(const Problem& problem);

  // Chooses the next step's length. Lengths on the grid share one table; others need one of their own.
  void set_step(double length);
  // The contribution of the past at the stages of the next step.
  void recall(std::span<Lanes> past) const;
  // Takes the next step, on which g has these stage values.
  void advance(std::span<const Lanes> g);
  // The error with which the last step is remembered. No shorter step can get below it.
  double error(std::size_t compartment) const;
  // Makes a compartment of order 1 empty.
  void clear(std::size_t compartment) { memories_[compartment].steady = 0; }

 private:
  struct Kernel {
    double k;
    double order;                 // Of the modes: k or k - 1.
    double steady;                // The weight of the mode with λ = 0.
    std::vector<double> weights;  // Of the others.
  };
  struct Memory {
    std::size_t kernel;
    double b;
    double slope;
    double steady;    // y(0), and the mode with λ = 0.
    double integral;  // For k > 1, ∫ g.
  };

  void add_kernel(double k);
  Lanes sum_modes(std::size_t memory) const;
  void make_room(std::size_t modes);
  void restore_fast_modes(std::size_t modes);
  bool has_modes(const Memory& memory) const { return kernels_[memory.kernel].order < 1; }

  std::vector<Kernel> kernels_;
  std::vector<Memory> memories_;  // Of the compartments, then for each k > 1 of a constant ∫ g = 1.
  std::size_t compartments_ = 0;
  StageMatrix plain_integral_{};
  bool any_modes_ = false;
  double elapsed_ = 0;

  int slowest_level_ = 0;
  std::size_t capacity_ = 0;  // Modes stored for each compartment.
  std::size_t current_ = 0;   // Modes that are up to date.
  std::size_t live_ = 0;      // Modes that survive to the next step's first stage.
  std::vector<double> modes_;

  double length_ = 0;
  ModeWeights on_grid_;
  int lowest_grid_level_ = 0;
  ModeWeights off_grid_;
  const ModeWeights* weights_ = nullptr;
  std::size_t first_row_ = 0;

  double last_length_ = 0;
  std::vector<Lanes> last_drive_;
  ModeWeights restoring_;
};

}  // namespace fmodc
