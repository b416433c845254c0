#include "runtime/fit/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "compiler/compile.hpp"

namespace fmodc {
namespace {

std::optional<Interval> range_as_order(const Model& model, NodeId node) {
  // The ends 0 and 2 are not orders themselves.
  constexpr double kMargin = 0.01;
  std::optional<Interval> range;
  const auto limit = [&](const std::optional<Formula>& argument, double highest) {
    if (argument && argument->node == node)
      range = {kMargin, std::min(highest, range ? range->high : highest)};
  };
  for (const Derivative& derivative : model.derivatives) {
    limit(derivative.order, derivative.kind->highest_order > 1 ? 2 - kMargin : 1);
    limit(derivative.fractal, 1);
  }
  return range;
}

}  // namespace

Unknown unknown_of(const Model& model, const std::string& name, std::optional<Interval> range) {
  const NodeId node = variable_named(model, name, Option::Unknown);
  const auto value = [&](NodeId id) { return value_at(model.graph, id, {}); };
  const auto parameter = std::ranges::find(model.parameters, name, &Parameter::name);
  if (!range && parameter != model.parameters.end() && parameter->low)
    range = {value(parameter->low->node), value(parameter->high->node)};
  const std::optional<Interval> allowed = range_as_order(model, node);
  if (allowed) {
    range = range ? Interval{range->low > 0 ? range->low : allowed->low, std::min(range->high, allowed->high)}
                  : allowed;
  }
  const double start = value(node);
  if (!range) {
    constexpr double kEndless = std::numeric_limits<double>::infinity();
    return {name, node, start, start < 0 ? -kEndless : 0, start < 0 ? 0 : kEndless, false, true};
  }
  if (!(range->low < range->high)) {
    throw UsageError(fmt::format("the range of `{}`, from {} to {}, leaves nothing to estimate", name,
                                 range->low, range->high),
                     "give a wider one, as " + mention(Option::Unknown, name + "=LO:HI"));
  }
  return {name,       node,        std::clamp(start, range->low, range->high),
          range->low, range->high, allowed.has_value()};
}

}  // namespace fmodc
