#include "runtime/fit/error_model.hpp"

#include <algorithm>
#include <boost/math/special_functions/log1p.hpp>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numbers>

namespace fmodc {
namespace {

// The floor of a mean count, as a share of the largest count or of 1: below anything that the data can tell
// from 0.
constexpr double kLeastMeanShare = 1e-9;
// The data are taken as exact to this share. The sum stays positive even if they are all 0.
constexpr double kDataRounding = 1e-14;
constexpr double kLeastSumOfSquares = 1e-280;
// The negative binomial's k runs from nearly all zeros to as good as Poisson. A minimum can be placed to
// about half the bits of a double.
constexpr double kLeastShape = 1e-3;
constexpr double kMostShape = 1e7;
constexpr int kShapeBits = 22;
// With a mean so many times the count, two divergences would cancel, and the direct formula is the better.
constexpr double kFarAbove = 1e6;
// Below this the slope of a deviance residual is 0 / 0, and its limit is as accurate.
constexpr double kTinyResidual = 1e-5;

// std::lgamma writes to a global, which threads would share.
double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

// y log(y / m) + m - y, without cancellation where m is near y.
double count_divergence(double y, double m) {
  if (y == 0) return m;
  return std::abs(m - y) < y / 2 ? -y * boost::math::log1pmx((m - y) / y) : y * std::log(y / m) + m - y;
}

}  // namespace

ErrorModel::ErrorModel(const FitProblem& problem)
    : kind_(problem.likelihood),
      points_(problem.points),
      spreads_(problem.model->observed.size(), 1),
      floor_(kLeastMeanShare) {
  for (const DataPoint& point : points_) floor_ = std::max(floor_, kLeastMeanShare * point.value);
}

std::size_t ErrorModel::spread_count() const {
  if (kind_ == Likelihood::Poisson) return 0;
  return kind_ == Likelihood::LeastSquares ? 1 : spreads_.size();
}

bool ErrorModel::spreads_matter() const {
  return kind_ == Likelihood::NegativeBinomial || spread_count() > 1;
}

// It stays above the rounding error of the data, so that an exact fit has a finite likelihood.
double ErrorModel::mean_square(const Vector& means, std::optional<std::size_t> series) const {
  double sum = 0;
  double rounding = kLeastSumOfSquares;
  double count = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (points_[i].series != series.value_or(points_[i].series)) continue;
    sum += std::pow(means[i] - points_[i].value, 2);
    rounding += std::pow(kDataRounding * points_[i].value, 2);
    ++count;
  }
  return std::max(sum, rounding) / count;
}

void ErrorModel::refit(const Vector& means) {
  if (kind_ == Likelihood::LeastSquares) std::ranges::fill(spreads_, mean_square(means, std::nullopt));
  for (std::size_t s = 0; s < spreads_.size(); ++s) {
    if (kind_ == Likelihood::Weighted) spreads_[s] = mean_square(means, s);
    if (kind_ != Likelihood::NegativeBinomial) continue;
    const auto cost = [&](double log_k) {
      spreads_[s] = std::exp(log_k);
      return -log_likelihood(means, s);
    };
    spreads_[s] = std::exp(
        boost::math::tools::brent_find_minima(cost, std::log(kLeastShape), std::log(kMostShape), kShapeBits)
            .first);
  }
}

double ErrorModel::variance(std::size_t point, double mean) const {
  const double spread = spreads_[points_[point].series];
  if (is_normal()) return spread;
  const double m = std::max(mean, floor_);
  return kind_ == Likelihood::Poisson ? m : m + m * m / spread;
}

double ErrorModel::residual(std::size_t point, double mean) const {
  const double y = points_[point].value;
  const double spread = spreads_[points_[point].series];
  if (is_normal()) return (mean - y) / std::sqrt(spread);
  const double m = std::max(mean, floor_);
  double half = count_divergence(y, m);
  if (kind_ == Likelihood::NegativeBinomial) {
    half = m > kFarAbove * (y + spread)
               ? (y > 0 ? y * std::log(y / m) : 0) - (y + spread) * std::log((y + spread) / (m + spread))
               : half - count_divergence(y + spread, m + spread);
  }
  return std::copysign(std::sqrt(std::max(2 * half, 0.0)), m - y);
}

double ErrorModel::residual_slope(std::size_t point, double mean) const {
  if (is_floored(mean)) return 0;
  const double r = residual(point, mean);
  if (is_normal() || std::abs(r) < kTinyResidual) return 1 / std::sqrt(variance(point, mean));
  return (mean - points_[point].value) / (variance(point, mean) * r);
}

double ErrorModel::log_density(std::size_t point, double mean) const {
  const double y = points_[point].value;
  const double k = spreads_[points_[point].series];
  if (is_normal()) return -(std::log(2 * std::numbers::pi * k) + std::pow(residual(point, mean), 2)) / 2;
  const double m = std::max(mean, floor_);
  if (kind_ == Likelihood::Poisson) return y * std::log(m) - m - log_gamma(y + 1);
  return log_gamma(y + k) - log_gamma(k) - log_gamma(y + 1) - k * std::log1p(m / k) - y * std::log1p(k / m);
}

double ErrorModel::log_likelihood(const Vector& means, std::size_t series) const {
  double sum = 0;
  for (std::size_t i = 0; i < points_.size(); ++i)
    sum += points_[i].series == series ? log_density(i, means[i]) : 0;
  return sum;
}

double ErrorModel::log_likelihood(const Vector& means) const {
  double sum = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) sum += log_density(i, means[i]);
  return sum;
}

}  // namespace fmodc
