#pragma once

#include <span>
#include <vector>

namespace fmodc {

// NaN where it is undefined: too few runs, an output that is constant, or one that the other inputs settle
// entirely.
struct RankCorrelation {
  double coefficient = 0;
  double p_value = 0;  // Two-sided, from Student's t with runs - inputs - 1 degrees of freedom.
};

// For each input, the correlation of its ranks with the output's once the other inputs' linear effects are
// taken out of both. Runs whose output is NaN are left out.
std::vector<RankCorrelation> partial_rank_correlations(std::span<const std::vector<double>> inputs,
                                                       const std::vector<double>& output);

}  // namespace fmodc
