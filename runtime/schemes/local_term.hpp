#pragma once

#include <span>
#include <vector>

#include "runtime/schemes/sparse_lu.hpp"

namespace fmodc {

// With a > 0 the solution obeys y = (memory) + a w f(t, y) at each instant, so it jumps wherever f does.
class LocalTerm {
 public:
  LocalTerm(System& system, const Elimination& plan) : system_(&system), plan_(&plan) {}

  // Moves y across a jump. `local` is a w f just before it, 0 at the start, and is updated too; `gain` is a
  // w. Of several roots this takes the one reached as the new term replaces the old by degrees. It returns
  // false, leaving y where the path ended, if I - a w J turns singular on the way.
  bool jump(double t, std::span<const double> gain, std::span<double> y, std::span<double> local);

  // How far errors of these sizes in the rates move y.
  void spread(double t, std::span<const double> gain, std::span<const double> y,
              std::span<const double> errors, std::span<double> moved);

  struct Pivot {
    std::size_t row;
    double size;
  };
  // The pivot of I - a w J that is nearest 0, or is negative.
  Pivot weakest_pivot(double t, std::span<const double> gain, std::span<const double> y);

 private:
  // Factors I - share a w J at y_, and tells whether its determinant is positive, as it is at share = 0.
  bool factor(double t, std::span<const double> gain, double share);
  bool correct(double t, std::span<const double> gain, double share, std::span<const double> local);
  void spread_factored(std::span<const double> gain, std::span<const double> errors, std::span<double> moved);
  void load(std::span<const double> y);

  System* system_;
  const Elimination* plan_;
  SparseLu<Lanes> lu_;
  std::vector<double> before_;
  std::vector<double> first_guess_;
  std::vector<Lanes> y_;
  std::vector<Lanes> work_;
  std::vector<Lanes> jacobian_;
  std::vector<double> noise_;
};

}  // namespace fmodc
