#include "runtime/schemes/sparse_lu.hpp"

#include <complex>
#include <random>

#include "runtime/schemes/stage_entries.hpp"
#include "tests/support/support.hpp"

// A solution is chosen first and multiplied out in plain loops, so the expected values owe nothing to the
// factors.
namespace fmodc::test {
namespace {

// Three entries a row at random, which fill in. A row has a diagonal entry only by chance.
SparsePattern random_pattern(std::uint32_t size, std::mt19937& random) {
  SparsePattern pattern{{0}, {}};
  for (std::uint32_t row = 0; row < size; ++row) {
    for (std::uint32_t column = 0; column < size; ++column) {
      if (random() % size < 3) pattern.column.push_back(column);
    }
    pattern.row_start.push_back(static_cast<std::uint32_t>(pattern.column.size()));
  }
  return pattern;
}

Lanes random_lanes(std::mt19937& random) {
  return Lanes::of([&](std::size_t /*lane*/) { return static_cast<double>(random() % 2001) / 1000 - 1; });
}

std::complex<double> lane_of(const ComplexLanes& z, std::size_t lane) { return {z.re[lane], z.im[lane]}; }

}  // namespace

TEST_CASE("the sparse LU solves eight complex systems side by side") {
  std::mt19937 random(1);
  SparseLu<ComplexLanes> lu;
  for (const std::uint32_t size : {1U, 5U, 12U, 13U, 60U}) {
    const SparsePattern pattern = random_pattern(size, random);
    const Elimination plan(pattern);
    lu.clear(plan);
    std::vector<ComplexLanes> exact(size);
    for (ComplexLanes& z : exact) z = {random_lanes(random), random_lanes(random)};
    std::vector<ComplexLanes> x(size);
    for (std::size_t row = 0; row < size; ++row) {
      const auto add = [&](ComplexLanes& stored, const ComplexLanes& entry, std::size_t column) {
        stored = {stored.re + entry.re, stored.im + entry.im};
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
          const std::complex<double> sum =
              lane_of(x[row], lane) + lane_of(entry, lane) * lane_of(exact[column], lane);
          x[row].re.set(lane, sum.real());
          x[row].im.set(lane, sum.imag());
        }
      };
      for (std::size_t e = pattern.row_start[row]; e < pattern.row_start[row + 1]; ++e)
        add(lu.entry(e), {random_lanes(random), random_lanes(random)}, pattern.column[e]);
      add(lu.diagonal(row), {Lanes::all(6), random_lanes(random)}, row);
    }
    lu.factor();
    lu.solve<ComplexLanes>(x);
    for (std::size_t row = 0; row < size; ++row) {
      CHECK(largest_magnitude(x[row].re - exact[row].re) < 1e-14);
      CHECK(largest_magnitude(x[row].im - exact[row].im) < 1e-14);
    }
  }
}

TEST_CASE("the sparse LU solves a system of blocks whose pivots have zeros on their diagonals") {
  std::mt19937 random(2);
  for (const std::uint32_t size : {1U, 6U, 20U}) {
    const SparsePattern pattern = random_pattern(size, random);
    const Elimination plan(pattern);
    SparseLu<StageBlock> lu;
    lu.clear(plan);
    std::vector<Lanes> exact(size);
    for (Lanes& value : exact) value = random_lanes(random);
    std::vector<Lanes> x(size);
    for (std::size_t row = 0; row < size; ++row) {
      const auto add = [&](StageBlock& block, std::size_t i, std::size_t j, double entry,
                           std::size_t column) {
        block.columns[j].set(i, block.columns[j][i] + entry);
        x[row].set(i, x[row][i] + entry * exact[column][j]);
      };
      for (std::size_t j = 0; j < kLanes; ++j) {
        for (std::size_t e = pattern.row_start[row]; e < pattern.row_start[row + 1]; ++e) {
          const Lanes entries = random_lanes(random);
          for (std::size_t i = 0; i < kLanes; ++i)
            add(lu.entry(e), i, j, i == j ? 0 : entries[i], pattern.column[e]);
        }
        add(lu.diagonal(row), (j + 3) % kLanes, j, 20, row);
      }
    }
    lu.factor();
    lu.solve<Lanes>(x);
    for (std::size_t row = 0; row < size; ++row) CHECK(largest_magnitude(x[row] - exact[row]) < 1e-14);
  }
}

TEST_CASE("a hub that touches every compartment causes no fill") {
  // Eliminating the hub, which comes first, before the others would fill the whole matrix.
  constexpr std::uint32_t kSize = 200;
  SparsePattern star{{0}, {}};
  for (std::uint32_t column = 1; column < kSize; ++column) star.column.push_back(column);
  star.row_start.push_back(kSize - 1);
  for (std::uint32_t row = 1; row < kSize; ++row) {
    star.column.push_back(0);
    star.row_start.push_back(star.row_start.back() + 1);
  }
  CHECK(Elimination(star).column.size() == 3 * kSize - 2);
}

}  // namespace fmodc::test
