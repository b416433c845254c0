#pragma once

#include <cstdint>
#include <vector>

#include "runtime/schemes/system.hpp"

namespace fmodc {

// The plan for factoring any matrix with the pattern of I - J: an order of pivots that keeps the factors
// sparse, and where each entry is stored. It is made once for a model. Throws ModelError if that is too much
// work.
struct Elimination {
  explicit Elimination(const SparsePattern& pattern);

  struct Row {
    std::uint32_t index;  // In the matrix.
    std::uint32_t begin;
    std::uint32_t end;
  };

  std::vector<Row> rows;                // In the order of the pivots.
  std::vector<std::uint32_t> column;    // Of each stored entry; within a row, in the order of the pivots.
  std::vector<std::uint32_t> diagonal;  // By matrix row, where its pivot is stored.
  std::vector<std::uint32_t> row_end;   // By matrix row.
  std::vector<std::uint32_t> slot;      // Where each entry of the pattern is stored.
};

}  // namespace fmodc
