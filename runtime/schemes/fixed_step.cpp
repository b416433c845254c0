#include "runtime/schemes/fixed_step.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/invariant.hpp"
#include "runtime/schemes/history.hpp"
#include "runtime/schemes/radau.hpp"

// Both schemes replace g by a straight line on each step and integrate that exactly. Handing those lines to
// History gives the papers' sums in O(N) work, and avoids their weights, which cancel badly on long runs.
namespace fmodc {
namespace {

// A run of 0.3 in steps of 0.1 has three, whichever way the quotient is rounded.
constexpr double kStepCountRounding = 1e-14;

using Vector = std::vector<double>;

// y(0) + slope t + b I^k[g] at the end of each step, for a g that is linear on each.
class LinearMemory {
 public:
  LinearMemory(const Problem& problem, double h) : lanes_(problem.initial.size()) {
    history_.reset(problem);
    history_.set_step(h);
    history_.recall(lanes_);
    for (const Operator& op : problem.operators) {
      level_.push_back(op.b * std::pow(h, op.k) / std::tgamma(op.k + 1));
      rise_.push_back(level_.back() / (op.k + 1));
    }
  }

  // If g went from `left` to `right` on the coming step.
  double with(std::size_t i, double left, double right) const {
    return lanes_[i].last() + level_[i] * left + rise_[i] * (right - left);
  }

  void advance(const Vector& left, const Vector& right) {
    for (std::size_t i = 0; i < lanes_.size(); ++i)
      lanes_[i] = left[i] + (right[i] - left[i]) * radau::kNodes;
    history_.advance(lanes_);
    history_.recall(lanes_);
  }

 private:
  History history_;
  std::vector<Lanes> lanes_;
  Vector level_, rise_;
};

// The grid t_n = start + n h, with what both schemes do at each of its points.
class Grid {
 public:
  Grid(System& system, const Problem& problem, double h, StepObserver& observer)
      : system_(system),
        problem_(problem),
        observer_(observer),
        h_(h),
        left_(problem.initial),
        in_(left_.size()),
        out_(left_.size()),
        steps_(static_cast<std::size_t>(
            std::max(1.0, std::ceil((problem.end - problem.start) / h * (1 - kStepCountRounding))))) {}

  std::size_t done() const { return summary_.steps; }
  SolveSummary& summary() { return summary_; }

  // w(t_n); at the start, where it is infinite, its mean over the first step.
  double weight(std::size_t i, std::size_t n) const {
    const double theta = problem_.operators[i].theta;
    if (theta == 1) return 1;
    return n == 0 ? std::pow(h_, theta - 1) : theta * std::pow(static_cast<double>(n) * h_, theta - 1);
  }

  // g = w(t_n) f(t_n, y). False if that is not finite.
  bool evaluate(std::size_t n, const Vector& y, Vector& g) {
    const double t = problem_.start + static_cast<double>(n) * h_;
    for (std::size_t i = 0; i < y.size(); ++i) in_[i] = Lanes::all(y[i]);
    system_.rates(Lanes::all(t), in_, out_, 1);
    for (std::size_t i = 0; i < y.size(); ++i) g[i] = weight(i, n) * out_[i][0];
    return finite(g, t, y);
  }

  // Hands on the step that ends at y. False when the run is over.
  bool reach(const Vector& y) {
    FMODC_INVARIANT(done() < steps_, "no step follows the last");
    const double offset = static_cast<double>(done()) * h_;
    if (!finite(y, problem_.start + offset + h_, y)) return false;
    for (std::size_t i = 0; i < y.size(); ++i) in_[i] = left_[i] + (y[i] - left_[i]) * radau::kNodes;
    Step step{problem_.start, offset, h_, {}, true, left_, in_};
    const bool last = ++summary_.steps == steps_;
    if (last) {
      step.closes_at = std::numeric_limits<double>::infinity();
      step.length = problem_.end - problem_.start - offset;
      for (std::size_t i = 0; i < y.size(); ++i) in_[i] = left_[i] + (step.length / h_) * (in_[i] - left_[i]);
    }
    const bool wanted = observer_.observe(step);
    left_ = y;
    return wanted && !last;
  }

 private:
  bool finite(const Vector& values, double t, const Vector& y) {
    const auto culprit = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
    if (culprit == values.end()) return true;
    const bool huge = std::ranges::any_of(y, [](double value) { return !(std::abs(value) < kBlownUp); });
    summary_.failure = {huge ? Failure::Kind::BlowUp : Failure::Kind::NotANumber, t,
                        static_cast<std::size_t>(culprit - values.begin()), y, t};
    return false;
  }

  System& system_;
  const Problem& problem_;
  StepObserver& observer_;
  double h_;
  Vector left_;
  std::vector<Lanes> in_, out_;
  std::size_t steps_;
  SolveSummary summary_;
};

// Toufik and Atangana's scheme: on each step g follows the line through its last two values.
SolveSummary toufik_atangana(System& system, const Problem& problem, double h, StepObserver& observer) {
  Grid grid(system, problem, h, observer);
  LinearMemory memory(problem, h);
  Vector y = problem.initial;
  Vector g(y.size());
  Vector earlier(y.size());
  Vector ahead(y.size());
  while (grid.evaluate(grid.done(), y, g)) {
    const std::size_t n = grid.done();
    for (std::size_t i = 0; i < y.size(); ++i) {
      ahead[i] = n == 0 ? g[i] : 2 * g[i] - earlier[i];
      y[i] = memory.with(i, g[i], ahead[i]) +
             problem.operators[i].a * g[i] * grid.weight(i, n + 1) / grid.weight(i, n);
    }
    if (!grid.reach(y)) break;
    memory.advance(g, ahead);
    earlier = g;
  }
  return std::move(grid.summary());
}

// The fractional Adams predictor-corrector: rectangles predict, trapezoids correct.
SolveSummary predictor_corrector(System& system, const Problem& problem, double h, StepObserver& observer) {
  Grid grid(system, problem, h, observer);
  LinearMemory rectangles(problem, h);
  LinearMemory trapezoids(problem, h);
  Vector y = problem.initial;
  Vector g(y.size());
  Vector next(y.size());
  for (bool going = grid.evaluate(0, y, g); going; g.swap(next)) {
    for (std::size_t i = 0; i < y.size(); ++i)
      y[i] = rectangles.with(i, g[i], g[i]) + problem.operators[i].a * g[i];
    if (!grid.evaluate(grid.done() + 1, y, next)) break;
    for (std::size_t i = 0; i < y.size(); ++i)
      y[i] = trapezoids.with(i, g[i], next[i]) + problem.operators[i].a * next[i];
    going = grid.reach(y) && grid.evaluate(grid.done(), y, next);
    rectangles.advance(g, g);
    trapezoids.advance(g, next);
  }
  return std::move(grid.summary());
}

}  // namespace

std::span<const FixedStepScheme> fixed_step_schemes() {
  static constexpr auto kSchemes = std::to_array<FixedStepScheme>(
      {{"toufik-atangana", toufik_atangana}, {"predictor-corrector", predictor_corrector}});
  return kSchemes;
}

}  // namespace fmodc
