#include "api/run_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/limits.hpp"
#include "base/text_list.hpp"
#include "compiler/compile.hpp"
#include "runtime/numeric/parallel.hpp"

namespace fmodc::api {
namespace {

constexpr auto kLikelihoods = std::to_array<std::pair<std::string_view, Likelihood>>(
    {{"least-squares", Likelihood::LeastSquares},
     {"weighted", Likelihood::Weighted},
     {"poisson", Likelihood::Poisson},
     {"negative-binomial", Likelihood::NegativeBinomial}});

void require_positive(Option option, std::optional<double> value) {
  require_finite(option, value);
  if (value && *value <= 0)
    throw UsageError(fmt::format("{} must be positive, but is {}", mention(option), *value),
                     "give a number above 0");
}

Design::Axis named_axis(const fmodc::Model& model, const Variation& variation) {
  const std::string name = plain_name(variation.name);
  Design::Axis axis{name, variable_named(model, name, Option::Variation), variation.values};
  for (const double value : variation.values) require_finite(Option::Variation, value);
  if (variation.range) {
    require_finite(Option::Variation, axis.low = variation.range->low);
    require_finite(Option::Variation, axis.high = variation.range->high);
  }
  return axis;
}

Design::Axis grid_axis(const fmodc::Model& model, const Variation& variation) {
  Design::Axis axis = named_axis(model, variation);
  const bool listed = !variation.values.empty();
  axis.count = listed ? variation.values.size() : variation.count;
  if (listed == variation.range.has_value() || axis.count < (axis.low == axis.high ? 1U : 2U)) {
    throw UsageError(
        fmt::format("{} does not say which values `{}` takes", mention(Option::Variation), axis.name),
        "list them, or give a range with a count of at least 2");
  }
  return axis;
}

void check_design(const Design& design) {
  double runs = design.sample ? static_cast<double>(design.sample->size) : 1;
  for (const Design::Axis& axis : design.axes) {
    if (std::ranges::count(design.axes, axis.node, &Design::Axis::node) > 1)
      throw UsageError(fmt::format("`{}` is varied twice", axis.name),
                       "list all its values in one " + mention(Option::Variation));
    runs *= static_cast<double>(axis.count);
  }
  if (runs > limits::kRuns) {
    throw UsageError(fmt::format("{:.3g} runs pass the limit of {:.0e}", runs, limits::kRuns),
                     "use fewer values, or " + mention(Option::SampleSize));
  }
}

}  // namespace

std::vector<std::string> scheme_names() {
  std::vector<std::string> names = {Solver().scheme};
  for (const FixedStepScheme& scheme : fixed_step_schemes()) names.emplace_back(scheme.name);
  return names;
}

std::vector<std::string> likelihood_names() {
  std::vector<std::string> names;
  for (const auto& row : kLikelihoods) names.emplace_back(row.first);
  return names;
}

Likelihood likelihood_named(std::string name) {
  std::ranges::replace(name, '_', '-');
  for (const auto& [known, likelihood] : kLikelihoods) {
    if (known == name) return likelihood;
  }
  throw UsageError(fmt::format("`{}` is not a likelihood", name),
                   "the likelihoods are " + list_words(likelihood_names()));
}

void require_finite(Option option, std::optional<double> value) {
  if (value && !std::isfinite(*value))
    throw UsageError(fmt::format("{} must be finite, but is {}", mention(option), *value), "give a number");
}

TimeOptions time_options(const Times& times) {
  const std::string listed = mention(Option::OutputTimes);
  const std::string end = mention(Option::EndTime);
  if (!times.at.empty() && times.every)
    throw UsageError(
        fmt::format("{} and {} both choose the output times", listed, mention(Option::OutputStep)),
        "give one of them");
  require_finite(Option::EndTime, times.to);
  require_positive(Option::OutputStep, times.every);
  for (const double time : times.at) {
    require_finite(Option::OutputTimes, time);
    if (time <= times.to.value_or(time)) continue;
    throw UsageError(fmt::format("{} has a time after the end given by {}", listed, end),
                     fmt::format("leave out {}; the run lasts as long as {} needs", end, listed));
  }
  return {times.to, times.every, times.at};
}

SchemeOptions scheme_options(const Solver& solver) {
  SchemeOptions options{nullptr, solver.step.value_or(0), {solver.rtol, solver.atol}};
  const std::vector<std::string> names = scheme_names();
  for (const FixedStepScheme& scheme : fixed_step_schemes()) {
    if (scheme.name == solver.scheme) options.fixed = &scheme;
  }
  if (std::ranges::count(names, solver.scheme) == 0)
    throw UsageError(fmt::format("`{}` is not a scheme", solver.scheme),
                     "the schemes are " + list_words(names));
  if (options.fixed != nullptr && !solver.step)
    throw UsageError(fmt::format("the scheme {} needs a step", solver.scheme),
                     "add one, such as " + mention(Option::FixedStep, "0.1"));
  if (options.fixed == nullptr && solver.step) {
    throw UsageError(mention(Option::FixedStep) +
                         " belongs to the fixed-step schemes; the adaptive one chooses its own steps",
                     fmt::format("use {} for the time between rows, or add {}", mention(Option::OutputStep),
                                 mention(Option::Scheme)));
  }
  require_positive(Option::FixedStep, solver.step);
  if (!(solver.rtol >= Tolerance::kFinest && solver.rtol <= Tolerance::kCoarsest)) {
    throw UsageError(mention(Option::RelativeTolerance) + " must be from 1e-13 to 1e-2",
                     "the arithmetic cannot give more, and less saves no time");
  }
  require_finite(Option::AbsoluteTolerance, solver.atol);
  if (solver.atol.value_or(0) < 0)
    throw UsageError(mention(Option::AbsoluteTolerance) + " cannot be negative", "give 0 or more");
  return options;
}

std::size_t thread_count(const Solver& solver) {
  // Each thread has a solver's storage, and no machine has use for more.
  constexpr std::size_t kMostThreads = 1024;
  return std::min(solver.threads > 0 ? solver.threads : available_cores(), kMostThreads);
}

Design grid_design(const fmodc::Model& model, std::span<const Variation> variations) {
  Design design;
  for (const Variation& variation : variations) design.axes.push_back(grid_axis(model, variation));
  check_design(design);
  return design;
}

Design sampled_design(const fmodc::Model& model, std::span<const Variation> variations, Design::Sample sample,
                      std::span<const std::string> settings) {
  if (sample.size == 0) throw UsageError(mention(Option::SampleSize) + " is 0", "give one of at least 1");
  Design design{{}, sample};
  for (const Variation& variation : variations) design.axes.push_back(range_axis(model, variation));
  check_design(design);
  if (!design.axes.empty()) return design;

  for (const Parameter& parameter : model.parameters) {
    const bool was_set = std::ranges::any_of(settings, [&](const std::string& setting) {
      return is_named_by(parameter.name, plain_name(split_list(setting, '=')[0]));
    });
    if (parameter.low && !parameter.shapes_model && !was_set)
      design.axes.push_back(range_axis(model, {parameter.name}));
  }
  if (design.axes.empty()) {
    throw UsageError("there is nothing to sample",
                     fmt::format("add {}, or declare `parameter a = 1 in [0, 2]`",
                                 mention(Option::Variation, "NAME=LO:HI")));
  }
  return design;
}

Design::Axis range_axis(const fmodc::Model& model, const Variation& variation) {
  Design::Axis axis = named_axis(model, variation);
  const std::string remedy = "write " + mention(Option::Variation, axis.name + "=LO:HI");
  if (!variation.values.empty() || variation.count > 0)
    throw UsageError(fmt::format("here `{}` takes a range, and no list or count", axis.name), remedy);
  if (variation.range) return axis;
  const auto parameter = std::ranges::find(model.parameters, axis.name, &Parameter::name);
  if (parameter == model.parameters.end() || !parameter->low)
    throw UsageError(fmt::format("`{}` has no declared range", axis.name), remedy);
  axis.low = value_at(model.graph, parameter->low->node, {});
  axis.high = value_at(model.graph, parameter->high->node, {});
  return axis;
}

}  // namespace fmodc::api
