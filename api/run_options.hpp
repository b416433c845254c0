#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fmod/options.hpp"
#include "runtime/fit/problem.hpp"
#include "runtime/sweep/design.hpp"

// From the parts of a request to the runtime's options. Each throws UsageError for what makes no sense.
namespace fmodc::api {

std::vector<std::string> scheme_names();
std::vector<std::string> likelihood_names();
Likelihood likelihood_named(std::string name);

void require_finite(Option option, std::optional<double> value);
TimeOptions time_options(const Times& times);
SchemeOptions scheme_options(const Solver& solver);
std::size_t thread_count(const Solver& solver);

// With no variations it is a single run.
Design grid_design(const fmodc::Model& model, std::span<const Variation> variations);
// With no variations it covers the declared ranges, but for the parameters that the `settings` name.
Design sampled_design(const fmodc::Model& model, std::span<const Variation> variations, Design::Sample sample,
                      std::span<const std::string> settings);
// The variation's range, or else the declared one.
Design::Axis range_axis(const fmodc::Model& model, const Variation& variation);

}  // namespace fmodc::api
