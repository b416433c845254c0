#include "runtime/schemes/elimination.hpp"

#include <fmt/format.h>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <numeric>
#include <queue>

#include "base/diagnostic.hpp"
#include "base/invariant.hpp"
#include "base/limits.hpp"

namespace fmodc {
namespace {

std::vector<std::uint32_t> pivot_order(const SparsePattern& pattern) {
  std::vector<std::uint32_t> order(pattern.size());
  std::iota(order.begin(), order.end(), 0U);
  // Up to this size even full factors cost less than finding an order.
  constexpr std::size_t kTooSmallToMatter = 12;
  if (order.size() <= kTooSmallToMatter) return order;
  std::vector<Eigen::Triplet<double>> entries;
  for (const std::uint32_t row : order) {
    entries.emplace_back(row, row, 1);
    for (std::uint32_t e = pattern.row_start[row]; e < pattern.row_start[row + 1]; ++e) {
      entries.emplace_back(row, pattern.column[e], 1);
    }
  }
  Eigen::SparseMatrix<double> matrix(std::ssize(order), std::ssize(order));
  matrix.setFromTriplets(entries.begin(), entries.end());
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation;
  Eigen::AMDOrdering<int>()(matrix, permutation);
  order.assign(permutation.indices().begin(), permutation.indices().end());
  return order;
}

}  // namespace

Elimination::Elimination(const SparsePattern& pattern)
    : diagonal(pattern.size()), row_end(pattern.size()), slot(pattern.column.size()) {
  const std::vector<std::uint32_t> order = pivot_order(pattern);
  std::vector<std::uint32_t> rank(order.size());
  for (std::uint32_t r = 0; r < order.size(); ++r) rank[order[r]] = r;
  std::vector<std::size_t> seen_in(order.size(), order.size());
  std::vector<std::uint32_t> position(order.size());
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> pending;
  double products = 0;
  for (const std::uint32_t row : order) {
    const auto add = [&](std::uint32_t c) {
      if (seen_in[c] != row) pending.push(rank[c]);
      seen_in[c] = row;
    };
    add(row);
    for (std::uint32_t e = pattern.row_start[row]; e < pattern.row_start[row + 1]; ++e)
      add(pattern.column[e]);
    const auto begin = static_cast<std::uint32_t>(column.size());
    while (!pending.empty()) {
      const std::uint32_t c = order[pending.top()];
      pending.pop();
      position[c] = static_cast<std::uint32_t>(column.size());
      column.push_back(c);
      if (rank[c] < rank[row]) products += row_end[c] - diagonal[c];
      for (std::uint32_t e = diagonal[c] + 1; rank[c] < rank[row] && e < row_end[c]; ++e) add(column[e]);
    }
    if (products > limits::kFactoringProducts) {
      throw ModelError(Code::TooLarge, {},
                       fmt::format("so many compartments act on each other that one step would pass the "
                                   "limit of {:.0e} multiplications",
                                   limits::kFactoringProducts),
                       "couple each compartment to fewer others; a constant total can be a parameter");
    }
    FMODC_INVARIANT(position[row] >= begin && column[position[row]] == row, "every row stores its pivot");
    diagonal[row] = position[row];
    row_end[row] = static_cast<std::uint32_t>(column.size());
    rows.push_back({row, begin, row_end[row]});
    for (std::uint32_t e = pattern.row_start[row]; e < pattern.row_start[row + 1]; ++e)
      slot[e] = position[pattern.column[e]];
  }
}

}  // namespace fmodc
