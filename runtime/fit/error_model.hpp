#pragma once

#include <span>

#include "runtime/fit/problem.hpp"
#include "runtime/numeric/dense.hpp"

namespace fmodc {

// How the data scatter about the model's means. Every likelihood becomes a sum of squares through its
// deviance residuals, so one optimiser serves them all.
class ErrorModel {
 public:
  explicit ErrorModel(const FitProblem& problem);

  // Sets each series' variance or k to its most likely value, given these means.
  void refit(const Vector& means);
  // By series, the variance or k. Poisson has none.
  const Vector& spreads() const { return spreads_; }
  std::size_t spread_count() const;
  // Whether the best means depend on the spreads.
  bool spreads_matter() const;
  bool is_normal() const { return !is_for_counts(kind_); }

  // A mean count is raised to a floor, so that the search can pass where the model gives none.
  bool is_floored(double mean) const { return !is_normal() && mean < floor_; }
  double variance(std::size_t point, double mean) const;
  double residual(std::size_t point, double mean) const;
  // The derivative of that by the mean.
  double residual_slope(std::size_t point, double mean) const;
  double log_likelihood(const Vector& means) const;

 private:
  double log_density(std::size_t point, double mean) const;
  double log_likelihood(const Vector& means, std::size_t series) const;
  double mean_square(const Vector& means, std::optional<std::size_t> series) const;

  Likelihood kind_;
  std::span<const DataPoint> points_;
  Vector spreads_;
  double floor_;
};

}  // namespace fmodc
