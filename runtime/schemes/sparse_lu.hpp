#pragma once

#include <span>
#include <vector>

#include "base/invariant.hpp"
#include "runtime/schemes/elimination.hpp"

namespace fmodc {

// LU factors whose entries are vectors or blocks, so that several systems are factored in one pass; no
// library offers that. Pivots are fixed in advance. Newton's method only needs a few digits of the solution,
// and a poor pivot shows as slow convergence, which shortens the step and brings the matrix nearer I.
template <typename Entry>
class SparseLu {
 public:
  // Makes every entry zero.
  void clear(const Elimination& plan) {
    plan_ = &plan;
    entries_.resize(plan.column.size());
    position_.resize(plan.rows.size());
    for (Entry& entry : entries_) entry = Entry{};
  }

  Entry& entry(std::size_t pattern_index) { return entries_[plan_->slot[pattern_index]]; }
  // After factor(), the inverse of the pivot.
  Entry& diagonal(std::size_t row) { return entries_[plan_->diagonal[row]]; }

  void factor() {
    const std::uint32_t* const column = plan_->column.data();
    for (const Elimination::Row& row : plan_->rows) {
      const std::uint32_t pivot = plan_->diagonal[row.index];
      for (std::uint32_t e = row.begin; e < row.end; ++e) position_[column[e]] = e;
      for (std::uint32_t e = row.begin; e < pivot; ++e) {
        const std::uint32_t above = plan_->diagonal[column[e]];
        const Entry multiplier = entries_[e] = entries_[e] * entries_[above];
        for (std::uint32_t q = above + 1; q < plan_->row_end[column[e]]; ++q) {
          entries_[position_[column[q]]] -= multiplier * entries_[q];
        }
      }
      invert(entries_[pivot]);
    }
  }

  template <typename Value>
  void solve(std::span<Value> x) const {
    FMODC_INVARIANT(plan_ != nullptr && x.size() == plan_->rows.size(), "there are factors of this size");
    const std::uint32_t* const column = plan_->column.data();
    for (const Elimination::Row& row : plan_->rows) {
      Value sum = x[row.index];
      for (std::uint32_t e = row.begin; e < plan_->diagonal[row.index]; ++e)
        sum -= entries_[e] * x[column[e]];
      x[row.index] = sum;
    }
    for (std::size_t rank = plan_->rows.size(); rank-- > 0;) {
      const Elimination::Row* const row = &plan_->rows[rank];
      const std::uint32_t pivot = plan_->diagonal[row->index];
      Value sum = x[row->index];
      for (std::uint32_t e = pivot + 1; e < row->end; ++e) sum -= entries_[e] * x[column[e]];
      x[row->index] = entries_[pivot] * sum;
    }
  }

 private:
  const Elimination* plan_ = nullptr;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> position_;
};

}  // namespace fmodc
