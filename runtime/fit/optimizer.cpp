#include "runtime/fit/optimizer.hpp"

#include <algorithm>
#include <numeric>
#include <unsupported/Eigen/LevenbergMarquardt>

#include "base/invariant.hpp"

namespace fmodc {
namespace {

// A residual where there is none: worse than any real one, yet its square does not overflow.
constexpr double kHopelessResidual = 1e140;
// A change of 1 in a variable is large, so the first step goes half as far.
constexpr double kFirstTrustRadius = 0.5;
// The test on the step is the stricter, so that the test on the sum normally decides. It stays above
// rounding.
constexpr double kStepOverSumTolerance = 10;
constexpr double kFinestStep = 1e-12;
// Generous, so that the limit on steps is the one that binds.
constexpr Eigen::Index kTrialsPerStep = 20;

// The problem on one face of the box, as Eigen's Levenberg-Marquardt (from MINPACK) wants it. The variables
// start at 1, since its first step and its tolerance are relative to their size.
class Face : public Eigen::DenseFunctor<double> {
 public:
  Face(const BoxProblem& problem, Vector origin, std::vector<std::size_t> free, std::size_t residuals)
      : DenseFunctor(static_cast<int>(free.size()), static_cast<int>(residuals)),
        problem_(&problem),
        origin_(std::move(origin)),
        free_(std::move(free)) {}

  Vector unclamped(const InputType& z) const {
    Vector x = origin_;
    for (std::size_t k = 0; k < free_.size(); ++k) x[free_[k]] += z[static_cast<Eigen::Index>(k)] - 1;
    return x;
  }

  Vector point(const InputType& z) const {
    Vector x = unclamped(z);
    for (const std::size_t i : free_) x[i] = std::clamp(x[i], problem_->low[i], problem_->high[i]);
    return x;
  }

  int operator()(const InputType& z, ValueType& out) const {
    const std::optional<Vector> found = z.allFinite() ? problem_->residuals(point(z)) : std::nullopt;
    out = found ? ValueType(ValueType::Map(found->data(), values()))
                : ValueType::Constant(values(), kHopelessResidual);
    return 0;
  }

  int df(const InputType& z, JacobianType& out) const {
    const Matrix slopes = problem_->slopes(point(z));
    for (std::size_t k = 0; k < free_.size(); ++k)
      out.col(static_cast<Eigen::Index>(k)) = ValueType::Map(slopes[free_[k]].data(), values());
    return 0;
  }

 private:
  const BoxProblem* problem_;
  Vector origin_;
  std::vector<std::size_t> free_;
};

// All but those that the descent presses against a bound.
std::vector<std::size_t> free_variables(const BoxProblem& problem, const Vector& x, const Vector& residuals) {
  const Matrix slopes = problem.slopes(x);
  std::vector<std::size_t> free;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double gradient = std::inner_product(residuals.begin(), residuals.end(), slopes[i].begin(), 0.0);
    if ((gradient > 0 && x[i] > problem.low[i]) || (gradient < 0 && x[i] < problem.high[i]))
      free.push_back(i);
  }
  return free;
}

}  // namespace

// An active-set method: each round works on one face, and ends when it settles or reaches another bound.
Vector minimize(const BoxProblem& problem, Vector start, double tolerance, int steps) {
  FMODC_INVARIANT(problem.low.size() == start.size() && problem.high.size() == start.size(),
                  "each variable has its bounds");
  std::optional<std::vector<std::size_t>> settled_on;
  while (steps > 0) {
    const std::optional<Vector> residuals = problem.residuals(start);
    if (!residuals) break;
    const std::vector<std::size_t> free = free_variables(problem, start, *residuals);
    if (free.empty() || (settled_on && std::ranges::includes(*settled_on, free))) break;
    Face face(problem, start, free, residuals->size());
    Eigen::VectorXd z = Eigen::VectorXd::Ones(face.inputs());
    Eigen::LevenbergMarquardt<Face> descent(face);
    descent.setExternalScaling(true);
    descent.diag() = z;
    descent.setFactor(kFirstTrustRadius / z.norm());
    descent.setFtol(tolerance);
    descent.setXtol(std::max(tolerance / kStepOverSumTolerance, kFinestStep));
    descent.setMaxfev(kTrialsPerStep * steps);
    descent.minimizeInit(z);
    bool running = true;
    bool inside = true;
    for (; running && inside && steps > 0; --steps) {
      running = descent.minimizeOneStep(z) == Eigen::LevenbergMarquardtSpace::Running;
      start = face.point(z);
      inside = start == face.unclamped(z);
    }
    settled_on = inside ? std::optional(free) : std::nullopt;
  }
  return start;
}

}  // namespace fmodc
