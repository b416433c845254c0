#include "runtime/fit/predictor.hpp"

#include <algorithm>
#include <cmath>

#include "base/invariant.hpp"
#include "compiler/values.hpp"

namespace fmodc {
namespace {

// Larger values could overflow when they are weighted and squared.
constexpr double kLargestMean = 1e100;

class StepBudget final : public StepObserver {
 public:
  StepBudget(StepObserver& inner, std::size_t steps) : inner_(&inner), left_(steps) {}
  bool observe(const Step& step) override { return inner_->observe(step) && --left_ > 0; }

 private:
  StepObserver* inner_;
  std::size_t left_;
};

}  // namespace

Predictor::Predictor(const Model& model, std::span<const DataPoint> points)
    : model_(model),
      points_(points),
      simulator_(model),
      increment_tape_(lower_to_tape(model.graph, model.increments, model.compartments.size())),
      observed_tape_(
          lower_to_tape(model.graph, model.observed, model.compartments.size() + model.increments.size())),
      increments_(increment_tape_),
      observed_(observed_tape_),
      inputs_(model.compartments.size() + model.increments.size()),
      earlier_(model.increments.size()),
      results_(model.observed.size()) {
  for (const DataPoint& point : points) times_.insert(times_.end(), {point.before, point.time});
  std::ranges::sort(times_);
  times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
  const auto row_of = [&](double t) {
    return static_cast<std::size_t>(std::ranges::lower_bound(times_, t) - times_.begin());
  };
  for (const DataPoint& point : points) {
    now_.push_back(row_of(point.time));
    before_.push_back(row_of(point.before));
  }
}

void Predictor::load(const Samples& samples, std::size_t first, std::span<const std::size_t> rows,
                     std::span<Lanes> rises) {
  const std::span<Lanes> state = std::span(inputs_).first(model_.compartments.size());
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const std::size_t row = rows[std::min(first + lane, rows.size() - 1)];
    clock_.set(lane, times_[row]);
    for (std::size_t i = 0; i < state.size(); ++i) state[i].set(lane, samples.row(row)[i]);
  }
  increments_.run(clock_, state, rises);
}

void Predictor::observe(const Samples& samples, std::size_t first, Vector& means) {
  const std::span<Lanes> rises = std::span(inputs_).last(earlier_.size());
  if (!rises.empty()) load(samples, first, before_, earlier_);
  load(samples, first, now_, rises);
  for (std::size_t k = 0; k < rises.size(); ++k) rises[k] = rises[k] - earlier_[k];
  observed_.run(clock_, inputs_, results_);
  for (std::size_t i = first; i < std::min(first + kLanes, points_.size()); ++i)
    means[i] = results_[points_[i].series][i - first];
}

std::optional<Vector> Predictor::predict(std::span<const Pin> pins, const SchemeOptions& scheme,
                                         std::size_t most_steps) {
  const Values constants = evaluate_constants(model_.graph, pins);
  const double start = model_.start_time(constants);
  if (has_errors(check_values(model_, constants)) || start > times_.front()) return std::nullopt;
  simulator_.bind(constants, {start, times_.back()});
  Sampler sampler(simulator_, times_);
  StepBudget budget(sampler, most_steps);
  steps_ = simulator_.run(scheme, std::array<StepObserver*, 1>{&budget}).steps;
  if (sampler.samples().rows() < times_.size()) return std::nullopt;
  FMODC_INVARIANT(sampler.samples().rows() == times_.size(), "each time has one row");
  increments_.bind(constants);
  observed_.bind(constants);
  Vector means(points_.size());
  for (std::size_t first = 0; first < points_.size(); first += kLanes)
    observe(sampler.samples(), first, means);
  if (!std::ranges::all_of(means, [](double mean) { return std::abs(mean) < kLargestMean; }))
    return std::nullopt;
  return means;
}

}  // namespace fmodc
