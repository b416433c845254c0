#include "runtime/numeric/rank_correlation.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

#include "runtime/numeric/dense.hpp"

namespace fmodc {
namespace {

// With mean 0. Equal values share their mean rank.
Vector centred_ranks(const Vector& values, std::span<const std::size_t> runs) {
  std::vector<std::size_t> order(runs.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  const auto value = [&](std::size_t position) { return values[runs[position]]; };
  std::ranges::sort(order, {}, value);
  Vector ranks(runs.size());
  for (std::size_t first = 0, last = 0; first < order.size(); first = last) {
    while (last < order.size() && value(order[last]) == value(order[first])) ++last;
    for (std::size_t i = first; i < last; ++i)
      ranks[order[i]] = (static_cast<double>(first + last) - static_cast<double>(order.size())) / 2;
  }
  return ranks;
}

}  // namespace

std::vector<RankCorrelation> partial_rank_correlations(std::span<const Vector> inputs, const Vector& output) {
  std::vector<std::size_t> runs;
  for (std::size_t run = 0; run < output.size(); ++run) {
    if (std::isfinite(output[run])) runs.push_back(run);
  }
  const std::size_t y = inputs.size();
  std::vector<RankCorrelation> results(y, {std::nan(""), std::nan("")});
  if (runs.size() < y + 2) return results;
  Matrix ranks;
  for (const Vector& input : inputs) ranks.push_back(centred_ranks(input, runs));
  ranks.push_back(centred_ranks(output, runs));
  Matrix products(y + 1);
  for (std::size_t i = 0; i <= y; ++i) {
    for (const Vector& other : ranks)
      products[i].push_back(std::inner_product(other.begin(), other.end(), ranks[i].begin(), 0.0));
  }
  const auto freedom = static_cast<double>(runs.size() - y - 1);
  for (std::size_t x = 0; x < y; ++x) {
    // Eliminating an input leaves the products of what regression on it does not explain.
    Matrix rest = products;
    for (std::size_t k = 0; k < y; ++k) {
      if (k == x || rest[k][k] <= 1e-12 * products[k][k]) continue;
      const Vector pivot = rest[k];
      for (std::size_t i = 0; i <= y; ++i) {
        for (std::size_t j = 0; j <= y; ++j) rest[i][j] -= pivot[i] * pivot[j] / pivot[k];
      }
    }
    if (rest[x][x] <= 1e-12 * products[x][x] || rest[y][y] <= 1e-12 * products[y][y]) continue;
    const double r = std::clamp(rest[x][y] / std::sqrt(rest[x][x] * rest[y][y]), -1.0, 1.0);
    const double t = std::abs(r) * std::sqrt(freedom / (1 - r * r));
    results[x] = {r, std::isfinite(t) ? 2 * cdf(complement(boost::math::students_t(freedom), t)) : 0};
  }
  return results;
}

}  // namespace fmodc
