#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "runtime/numeric/rank_correlation.hpp"
#include "runtime/sweep/sweep.hpp"

namespace fmodc {

// A sweep's inputs and figures, each as a column.
struct SweepColumns {
  std::vector<std::string> headings;
  std::vector<std::vector<double>> inputs, figures;

  void add(const SweepRow& row);
};

struct Correlation {
  std::size_t report = 0;
  std::string parameter;
  RankCorrelation found;
};

// By report, and then by axis.
std::vector<Correlation> correlations_of(const Design& design, const SweepColumns& columns);

// R0 on a square grid, along whose rows the second input changes.
struct ReproductionGrid {
  struct Node {
    double x = 0;
    double y = 0;
    double value = 0;  // NaN where it is undefined.
  };

  // Fine enough that a contour looks smooth, and yet R0 takes well under a second.
  static constexpr std::size_t kSide = 33;

  std::vector<Node> nodes;  // None for a model without infected compartments.
};

// Over the rectangle that a sweep of two inputs covered.
ReproductionGrid reproduction_grid(const Model& model, Design design, SweepOptions options,
                                   const SweepColumns& columns);

}  // namespace fmodc
