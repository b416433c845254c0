#include <cmath>

#include "data/dates.hpp"
#include "render/fit/fit_output.hpp"
#include "render/json.hpp"
#include "render/table_writer.hpp"

namespace fmodc::render {
namespace {

JsonValue trial_json(const FitData& data, const Trial& trial, const Spelling& spelling) {
  const Fit& fit = trial.fit;
  JsonValue fields = JsonValue::object();
  if (!trial.name.empty()) fields["operator"] = trial.name;
  fields["converged"] = fit.converged;
  if (fit.failure) {
    fields["failure"] = spell(fit.failure->message, spelling);
    return fields;
  }
  fields["estimates"] = JsonValue::object();
  for (std::size_t j = 0; j < fit.estimates.size(); ++j) {
    const Estimate& estimate = fit.estimates[j];
    fields["estimates"][trial.problem.unknowns[j].name] = {
        {"value", estimate.value},
        {"std_error", estimate.std_error.value_or(std::nan(""))},
        {"interval", {estimate.interval.low, estimate.interval.high}},
        {"on_bound", estimate.on_bound},
        {"determined", estimate.support == Estimate::Support::Determined}};
  }
  fields.update(
      {{"rmse", fit.rmse}, {"sse", fit.sse}, {"log_likelihood", fit.log_likelihood}, {"aic", fit.aic}});
  for (std::size_t s = 0; s < fit.spreads.size(); ++s) {
    const bool counts = trial.problem.likelihood == Likelihood::NegativeBinomial;
    fields[counts ? "dispersion" : "variance"][data.observations[s].column] = fit.spreads[s];
  }
  fields.update({{"starts", fit.starts}, {"starts_agreeing", fit.starts_agreeing}});
  return fields;
}

}  // namespace

std::string fit_json(const FitData& data, std::span<const Trial> trials, const Diagnostics& warnings,
                     const Spelling& spelling) {
  const Trial& best = trials.front();
  JsonValue document = json_document(spell(warnings, spelling));
  document.update(trial_json(data, best, spelling));
  document["observations"] = data.points.size();
  if (data.file.has_dates) document["origin"] = iso_date(data.file.origin);
  for (const Trial& trial : trials.first(best.name.empty() ? 0 : trials.size())) {
    JsonValue& entry = document["comparison"].emplace_back(trial_json(data, trial, spelling));
    if (!trial.fit.failure) entry["delta_aic"] = trial.fit.aic - best.fit.aic;
  }
  for (std::size_t row = 0; row < data.rows.size(); ++row) {
    const DataPoint& point = data.rows[row];
    const CurvePoint fitted = best.fitted_at(row);
    document["fitted"].push_back({{"column", data.observations[point.series].column},
                                  {"t", point.time},
                                  {"observed", point.value},
                                  {"fitted", fitted.mean},
                                  {"low", fitted.low},
                                  {"high", fitted.high}});
  }
  return dump(document, 2) + '\n';
}

void write_fitted_rows(TableTarget target, const FitData& data, const Trial& trial) {
  TableWriter table(std::move(target), {"column", "t", "observed", "fitted", "low", "high"});
  for (std::size_t row = 0; row < data.rows.size(); ++row) {
    const DataPoint& point = data.rows[row];
    const CurvePoint fitted = trial.fitted_at(row);
    table.add(data.observations[point.series].column);
    table.add(std::array{point.time, point.value, fitted.mean, fitted.low, fitted.high});
    table.end_row();
  }
}

}  // namespace fmodc::render
