#include "runtime/simulate/output_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "compiler/compile.hpp"

namespace fmodc {
namespace {

// A power of ten that makes both numbers whole, or else 0. Counting in those units gives 0.3 for 3 × 0.1.
double decimal_unit(double start, double step) {
  double unit = 1;
  for (int digits = 0; digits <= 15; ++digits, unit *= 10) {
    const auto whole = [&](double x) {
      return std::abs(x * unit - std::round(x * unit)) <= 4e-16 * std::abs(x * unit);
    };
    if (step * unit < 1e9 && whole(start) && whole(step)) return unit;
  }
  return 0;
}

std::vector<double> even_times(const Horizon& horizon, double step) {
  const double unit = decimal_unit(horizon.start, step);
  std::vector<double> times = {horizon.start};
  for (std::size_t index = 1;; ++index) {
    const auto n = static_cast<double>(index);
    const double t = unit > 0 ? (std::round(horizon.start * unit) + n * std::round(step * unit)) / unit
                              : horizon.start + n * step;
    if (t >= horizon.end - 1e-9 * std::min(step, horizon.end - horizon.start)) break;
    if (t > times.back()) times.push_back(t);
  }
  times.push_back(horizon.end);
  return times;
}

}  // namespace

Horizon horizon_of(const Model& model, const Values& constants, const TimeOptions& options) {
  if (!model.time && !options.end && options.at.empty()) {
    throw ModelError(Code::BadTime, {model.sources.front().get(), 0, 0},
                     "the model does not say how long to run",
                     "add a line such as `time 0 to 100`, or give " + mention(Option::EndTime, "100"));
  }
  const double start = model.start_time(constants);
  double end = options.end.value_or(model.time ? constants[model.time->end.node] : start);
  for (const double t : options.at) {
    if (t < start)
      throw UsageError(fmt::format("the time {} is before the start, {}", t, start), "list later times");
    end = std::max(end, t);
  }
  if (end <= start)
    throw UsageError(fmt::format("the end, {}, is not after the start, {}", end, start),
                     "give a later time with " + mention(Option::EndTime));
  if (end - start < 1e-30 || end - start > 1e30) {
    throw ModelError(Code::TooLarge, model.time && !options.end ? model.time->end.span : Span{},
                     "the length of the run is outside the limits of 1e-30 and 1e30",
                     "choose another unit of time");
  }
  return {start, end};
}

std::vector<double> output_times(const Model& model, const Values& constants, const TimeOptions& options) {
  const Horizon horizon = horizon_of(model, constants, options);
  if (!options.at.empty()) {
    std::vector<double> times = options.at;
    times.push_back(horizon.start);
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
  }
  constexpr double kDefaultIntervals = 200;
  const bool declared = !options.every && model.time && model.time->step;
  const double step = declared ? constants[model.time->step->node]
                               : options.every.value_or((horizon.end - horizon.start) / kDefaultIntervals);
  const double cells =
      (horizon.end - horizon.start) / step * static_cast<double>(model.column_tape.results.size() + 1);
  if (cells > limits::kResultCells) {
    throw ModelError(Code::TooLarge, declared ? model.time->step->span : Span{},
                     fmt::format("the result would hold {:.3g} numbers, past the limit of {:.0e}", cells,
                                 limits::kResultCells),
                     "use a longer output step; it does not affect the accuracy");
  }
  return even_times(horizon, step);
}

}  // namespace fmodc
