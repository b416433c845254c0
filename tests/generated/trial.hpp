#pragma once

#include <cstdint>
#include <fmod/commands.hpp>
#include <map>
#include <string>
#include <vector>

#include "tests/generated/cvode.hpp"

namespace fmodc::generated {

// How often each relation held, and the cases in which one did not.
class Tally {
 public:
  void begin(std::uint64_t seed) { seed_ = seed; }
  void judge(const std::string& relation, bool holds, const std::string& detail);
  // fmodc said that it could not answer, or the reference was not good enough.
  void pass_over(const std::string& relation) { ++counts_[relation].passed_over; }
  void count(const std::string& event) { ++events_[event]; }

  std::string summary() const;
  // Nothing is broken, and no relation was passed over more often than it was tried.
  bool is_clean() const;

 private:
  struct Count {
    int held = 0, broken = 0, passed_over = 0;
  };

  std::uint64_t seed_ = 0;
  std::map<std::string, Count> counts_;
  std::map<std::string, int> events_;
};

struct Solution {
  api::Run run;
  std::string doubt;  // The code of a failure, or of a warning about accuracy. Empty if fmodc vouches for it.

  const Columns& columns() const { return run.trajectory.columns; }
};

// A run that takes an absurd number of steps is stopped, with the doubt "endless".
Solution solve(const api::Model& model, const api::Times& times = {}, double rtol = api::Solver().rtol);

// The largest difference in a compartment, over that compartment's largest value. `a` is in units `factor`
// times smaller.
double error_of(const Columns& a, const Columns& reference, double factor = 1);

// With its peak filled in from a rough run.
Version with_peak(std::uint64_t seed, Version version);

// Those between runs, and those between the analysis and runs.
void check_solutions(std::uint64_t seed, Tally& tally);
void check_analysis(std::uint64_t seed, Tally& tally);

}  // namespace fmodc::generated
