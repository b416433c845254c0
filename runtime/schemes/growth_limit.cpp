#include "runtime/schemes/growth_limit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "runtime/numeric/dense.hpp"

namespace fmodc {
namespace {

// At the default tolerance a step follows exp(s t) up to |s| h = 2.5. Its error grows like about the tenth
// power of that, until the method's poles, which lie beyond 9, come near.
constexpr double kDefaultReach = 2.5;
constexpr double kDefaultTolerance = 1e-8;
constexpr double kReachOrder = 10;
constexpr double kLongestReach = 5;

// The Jacobian changes little in so many steps, unless they grow by the second factor.
constexpr int kTrustedSteps = 8;
constexpr double kLengthsAhead = 4;
// The cheap test is pessimistic, and a step this much too long still follows a mode to about the tolerance.
constexpr double kCheapTestLeeway = 1.45;
// Eigenvalues are not found again until an entry has changed by this share.
constexpr double kJacobianDrift = 0.01;

// A solution that moves by less than this share on a step rests on its equilibrium, as far as doubles can
// tell.
constexpr double kAtRest = 16 * std::numeric_limits<double>::epsilon();
// Eigenvalues cost n^3. For a larger model they are found only while it moves by less than the share below,
// and for the largest never.
constexpr std::size_t kSmallModel = 48;
constexpr double kQuietShare = 1e-5;
constexpr std::size_t kLargestModel = 600;
// An eigenvalue below this share of the matrix's norm may be the rounding of a zero one.
constexpr double kEigenvalueRounding = 1e-12;
// A mode that cannot grow by e to this power in the rest of the run stays as harmless as it is.
constexpr double kHarmlessGrowth = 1;
// A step's true error is about this far below what a run promises.
constexpr double kHarmlessMagnification = 100;
// Growth by less than this share a step would need hundreds of steps to come to that.
constexpr double kSlightFeedback = 0.02;

double largest_relative_move(const Step& step) {
  double move = 0;
  for (std::size_t i = 0; i < step.left.size(); ++i) {
    const double change = largest_magnitude(step.stages[i] - step.left[i]);
    if (change > 0) move = std::max(move, change / step.size_of(i));
  }
  return move;
}

// How near an unstable λ with |λ| >= radius can come to a real number. They lie in the sector |arg λ| < k π
// / 2.
double distance_to_unstable(double real, double radius, double k) {
  if (real > 0) return radius - real;
  if (k <= 1) return std::sqrt(radius * radius + real * real);
  return std::max(radius + real, -real * std::sin(k * std::numbers::pi / 2));
}

}  // namespace

// The Laplace transform of the one equation gives 1 = λ (a + b s^-k).
std::optional<std::complex<double>> growing_exponent(const Operator& op, std::complex<double> eigenvalue) {
  const std::complex<double> power = op.b * eigenvalue / (1.0 - op.a * eigenvalue);
  if (!(std::abs(std::arg(power)) < op.k * std::numbers::pi / 2) || power == 0.0) return std::nullopt;
  return std::pow(power, 1 / op.k);
}

GrowthLimit::GrowthLimit(System& system, const Elimination& plan)
    : system_(&system), plan_(&plan), present_(system.pattern().size()) {}

void GrowthLimit::reset(const Problem& problem, double relative_tolerance) {
  problem_ = &problem;
  reach_ = std::min(kDefaultReach * std::pow(relative_tolerance / kDefaultTolerance, 1 / kReachOrder),
                    kLongestReach);
  analysed_.clear();
  magnification_.assign(present_.size(), 1);
}

void GrowthLimit::begin_segment() { trusted_for_ = 0; }

// No eigenvalue is larger than a row's sum of sizes, and none with |λ| < 1 / (a + b (h / reach)^k) needs a
// shorter step.
double GrowthLimit::length_from_norm(const StageSolver& stages) const {
  const SparsePattern& pattern = system_->pattern();
  double norm = 0;
  for (std::size_t i = 0; i < present_.size(); ++i) {
    double sum = 0;
    for (std::size_t e = pattern.row_start[i]; e < pattern.row_start[i + 1]; ++e)
      sum += std::abs(stages.jacobian(e));
    norm = std::max(norm, sum);
  }
  double length = kNone;
  const Operator* last = nullptr;
  for (const Operator& op : problem_->operators) {
    if (last == nullptr || op != *last)
      length = std::min(length, reach_ * std::pow(std::max(1 / norm - op.a, 0.0) / op.b, 1 / op.k));
    last = &op;
  }
  return length;
}

// A mode exp(s t) makes diag(λ_i(s)) - w J singular. That cannot be if the matrix with the least possible
// sizes on its diagonal and minus the sizes of the other entries is an M-matrix, which its pivots show by
// being positive.
bool GrowthLimit::is_surely_safe(double length, const StageSolver& stages) {
  const SparsePattern& pattern = system_->pattern();
  comparison_.clear(*plan_);
  const Operator* last = nullptr;
  double radius = 0;
  for (std::size_t i = 0; i < present_.size(); ++i) {
    const Operator& op = problem_->operators[i];
    if (last == nullptr || op != *last) radius = 1 / (op.a + op.b * std::pow(length / reach_, op.k));
    last = &op;
    double own = 0;
    for (std::size_t e = pattern.row_start[i]; e < pattern.row_start[i + 1] && present_[i]; ++e) {
      if (pattern.column[e] == i) own = stages.jacobian(e);
      comparison_.entry(e).value = -std::abs(stages.jacobian(e));
    }
    comparison_.diagonal(i).value = distance_to_unstable(own, radius, op.k);
  }
  comparison_.factor();
  for (std::size_t i = 0; i < present_.size(); ++i) {
    if (!(comparison_.diagonal(i).value > 0)) return false;
  }
  return true;
}

bool GrowthLimit::has_same_jacobian(const StageSolver& stages) const {
  for (std::size_t e = 0; e < analysed_.size(); ++e) {
    if (std::abs(stages.jacobian(e) - analysed_[e]) > kJacobianDrift * std::abs(analysed_[e])) return false;
  }
  return !analysed_.empty();
}

// With several operators, each is tried as if all the compartments had it.
double GrowthLimit::limit_from_eigenvalues(const Step& step, const StageSolver& stages) {
  const SparsePattern& pattern = system_->pattern();
  const std::size_t size = present_.size();
  // Newton's own Jacobian was taken at a guess, which in a stiff model can be unstable where the solution is
  // not.
  jacobian_.resize(pattern.column.size());
  system_->jacobian(Lanes::all(step.time_at(1)), step.stages, jacobian_);
  Matrix matrix(size, Vector(size, 0));
  std::vector<Operator> operators;
  for (std::size_t i = 0; i < size; ++i) {
    if (!present_[i]) continue;
    if (std::ranges::count(operators, problem_->operators[i]) == 0)
      operators.push_back(problem_->operators[i]);
    for (std::size_t e = pattern.row_start[i]; e < pattern.row_start[i + 1]; ++e) {
      const double entry = stages.weight(i).last() * jacobian_[e].last();
      if (std::isfinite(entry)) matrix[i][pattern.column[e]] = entry;
    }
  }
  const Spectrum found = spectrum(matrix);
  double fastest = 0;
  for (const Complex eigenvalue : found.values) {
    if (std::abs(eigenvalue) <= kEigenvalueRounding * found.norm) continue;
    for (const Operator& op : operators) {
      const std::optional<Complex> s = growing_exponent(op, eigenvalue);
      if (s && s->real() * (problem_->end - step.time_at(0)) > kHarmlessGrowth)
        fastest = std::max(fastest, std::abs(*s));
    }
  }
  analysed_.clear();
  for (std::size_t e = 0; e < jacobian_.size() && fastest == 0; ++e) analysed_.push_back(stages.jacobian(e));
  return fastest > 0 ? reach_ / fastest : kNone;
}

double GrowthLimit::longest_step(const Step& step, const StageSolver& stages) {
  if (trusted_for_-- > 0 && step.length <= safe_length_) return limit_;
  trusted_for_ = kTrustedSteps;
  limit_ = kNone;
  safe_length_ = length_from_norm(stages);
  if (safe_length_ >= kLengthsAhead * step.length) return limit_;
  for (std::size_t i = 0; i < present_.size(); ++i) {
    const bool present = step.stages[i].last() != 0;
    if (present != present_[i]) analysed_.clear();
    present_[i] = present;
  }
  for (const double length : {kLengthsAhead * step.length, step.length}) {
    safe_length_ = length;
    if (is_surely_safe(length / kCheapTestLeeway, stages)) return limit_;
  }
  const double move = largest_relative_move(step);
  if (move <= kAtRest || present_.size() > (move < kQuietShare ? kLargestModel : kSmallModel)) return limit_;
  if (!has_same_jacobian(stages)) limit_ = limit_from_eigenvalues(step, stages);
  safe_length_ = std::min(limit_, kLengthsAhead * step.length);
  return limit_;
}

bool GrowthLimit::has_magnified_errors(const Step& step, const StageSolver& stages) {
  for (std::size_t i = 0; i < magnification_.size(); ++i) {
    const double feedback = stages.own_derivative(i);
    const double end = std::abs(step.stages[i].last());
    if (feedback <= 0 || end == 0 || feedback * stages.sensitivity(i) < kSlightFeedback) continue;
    const Operator& op = problem_->operators[i];
    const double exponent = std::pow(op.b * feedback / std::abs(1 - op.a * feedback), 1 / op.k);
    const double own_growth = std::max(1.0, end / std::abs(step.left[i]));
    magnification_[i] = std::max(1.0, magnification_[i] * std::exp(exponent * step.length) / own_growth);
    if (magnification_[i] > kHarmlessMagnification) return true;
  }
  return false;
}

}  // namespace fmodc
