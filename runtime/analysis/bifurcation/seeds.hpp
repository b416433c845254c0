#pragma once

#include <set>

#include "runtime/analysis/reproduction/disease_free.hpp"

namespace fmodc {

// An equilibrium from which to follow a branch.
struct Seed {
  Vector position;  // The state, followed by the parameter.
  Indices support;
  Indices free;
  bool typical = false;  // It is from the body of the range, so its size is likely that of the branch.
};

// Solves the field's model at several values of its first setting.
class SeedFinder {
 public:
  SeedFinder(const VectorField& field, const DiseaseFree* disease_free, std::set<std::string>& notes)
      : field_(field), disease_free_(disease_free), notes_(notes) {}

  // The first value at which the range is solved. The field is to be made at it.
  static double middle_of(Interval range);

  void add_across(Interval range);
  void add_at(double parameter, bool typical = false);

  const std::vector<Seed>& seeds() const { return seeds_; }
  // By compartment, the usual size among seeds of the same support.
  Vector scale_for(const Seed& seed) const;

 private:
  const VectorField& field_;
  const DiseaseFree* disease_free_;
  std::set<std::string>& notes_;
  std::vector<Seed> seeds_;
  bool has_family_ = false;
};

}  // namespace fmodc
