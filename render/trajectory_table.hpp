#pragma once

#include <cstdint>
#include <vector>

#include "render/table_writer.hpp"
#include "runtime/simulate/simulate.hpp"
#include "runtime/sweep/design.hpp"

namespace fmodc::render {

// The rows of one run or a family, with the varied names as leading columns.
class TrajectoryTable {
 public:
  TrajectoryTable(const TableTarget& target, const Model& model, const Design& design);

  void add(std::uint64_t index, const Simulation& run);
  // After at least one run.
  void finish(const Diagnostics& warnings);

 private:
  const Model& model_;
  const Design& design_;
  bool is_json_;
  TableWriter table_;
  std::vector<std::pair<std::uint64_t, Simulation>> runs_;  // Without their rows, for the fields of JSON.
};

}  // namespace fmodc::render
