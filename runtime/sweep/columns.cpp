#include "runtime/sweep/columns.hpp"

#include <algorithm>

namespace fmodc {

void SweepColumns::add(const SweepRow& row) {
  inputs.resize(row.pins.size());
  figures.resize(row.figures.size());
  for (std::size_t k = 0; k < row.pins.size(); ++k) inputs[k].push_back(row.pins[k].value);
  for (std::size_t r = 0; r < row.figures.size(); ++r) figures[r].push_back(row.figures[r]);
}

std::vector<Correlation> correlations_of(const Design& design, const SweepColumns& columns) {
  std::vector<Correlation> all;
  for (std::size_t r = 0; r < columns.figures.size(); ++r) {
    const std::vector<RankCorrelation> found = partial_rank_correlations(columns.inputs, columns.figures[r]);
    for (std::size_t k = 0; k < found.size(); ++k) all.push_back({r, design.axes[k].name, found[k]});
  }
  return all;
}

ReproductionGrid reproduction_grid(const Model& model, Design design, SweepOptions options,
                                   const SweepColumns& columns) {
  ReproductionGrid grid;
  if (std::ranges::none_of(model.compartments, &Compartment::infected)) return grid;
  for (std::size_t k = 0; k < 2; ++k) {
    const auto [low, high] = std::ranges::minmax(columns.inputs[k]);
    design.axes[k] = {"", design.axes[k].node, {}, low, high, ReproductionGrid::kSide};
  }
  options.reports = {{Report::Kind::ReproductionNumber}};
  options.last = design.size();
  sweep(model, design, options, [&](const SweepRow& row) {
    grid.nodes.push_back({row.pins[0].value, row.pins[1].value, row.figures[0]});
  });
  return grid;
}

}  // namespace fmodc
