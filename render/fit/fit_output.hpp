#pragma once

#include <span>

#include "cli/output.hpp"
#include "render/figure/figure.hpp"
#include "render/json.hpp"
#include "runtime/fit/observations.hpp"
#include "runtime/fit/trial.hpp"

// The trials are ranked by AIC, and the first has not failed. A fit's curve holds the data's rows and then,
// for a figure, the data's curve.
namespace fmodc::cli {

std::string fit_text(const FitData& data, std::span<const Trial> trials);
JsonValue fit_json(const FitData& data, std::span<const Trial> trials, const Diagnostics& warnings);
void write_fitted_rows(Output& output, const FitData& data, const Fit& fit);

Figure fit_figure(const FitData& data, std::span<const Trial> trials, const Arguments& arguments);

// The model's own text, with a scenario that reproduces the fit.
std::string fitted_model(const Trial& trial, const std::string& data_name);
// That scenario's name.
std::string fitted_scenario(const Model& model);

}  // namespace fmodc::cli
