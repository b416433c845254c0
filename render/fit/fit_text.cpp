#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/unicode.hpp"
#include "data/dates.hpp"
#include "render/fit/fit_output.hpp"
#include "render/model_text.hpp"
#include "render/text_layout.hpp"

namespace fmodc::render {
namespace {

std::string interval_text(const Interval& interval) {
  const auto end = [](double x) {
    if (std::isnan(x)) return std::string("unknown");
    return std::isinf(x) ? std::string("no limit") : fmt::format("{:.5g}", x);
  };
  return end(interval.low) + " to " + end(interval.high);
}

std::string caveat_of(const Estimate& estimate) {
  switch (estimate.support) {
    case Estimate::Support::None: return "not determined: it has no effect";
    case Estimate::Support::Confounded: return "not determined on its own";
    case Estimate::Support::Uneven: return "the curve jumps here";
    case Estimate::Support::Weak:
      return estimate.on_bound ? "on a bound; hardly determined" : "hardly determined";
    case Estimate::Support::Determined: break;
  }
  return estimate.on_bound ? "on a bound" : "";
}

std::string_view method_of(Likelihood likelihood) {
  switch (likelihood) {
    case Likelihood::Weighted: return "by least squares with a variance for each column";
    case Likelihood::Poisson: return "as Poisson counts";
    case Likelihood::NegativeBinomial: return "as negative-binomial counts";
    case Likelihood::LeastSquares: break;
  }
  return "by least squares";
}

std::string details_of(const FitData& data, const Trial& trial, const Spelling& spelling) {
  const Fit& fit = trial.fit;
  TextRows estimates = {
      {"", "estimate", "std. error", fit.profiled ? "95% profile interval" : "95% interval"}};
  for (std::size_t j = 0; j < fit.estimates.size(); ++j) {
    const Estimate& estimate = fit.estimates[j];
    const Unknown& unknown = trial.problem.unknowns[j];
    estimates.push_back({unknown.name + (trial.model->graph[unknown.node].op == Op::Initial ? "(0)" : ""),
                         fmt::format("{:.7g}", estimate.value),
                         estimate.std_error ? fmt::format("{:.3g}", *estimate.std_error) : "none",
                         interval_text(estimate.interval), caveat_of(estimate)});
  }
  TextRows figures = {{"RMSE", fmt::format("{:.7g}", fit.rmse)},
                      {"sum of squares", number_text(fit.sse)},
                      {"log likelihood", fmt::format("{:.3f}", fit.log_likelihood)},
                      {"AIC", fmt::format("{:.3f}", fit.aic)}};
  for (std::size_t s = 0; s < fit.spreads.size() && trial.problem.likelihood != Likelihood::LeastSquares;
       ++s) {
    const bool normal = trial.problem.likelihood == Likelihood::Weighted;
    figures.push_back({(normal ? "deviation of " : "dispersion k of ") + data.observations[s].column,
                       fmt::format("{:.4g}", normal ? std::sqrt(fit.spreads[s]) : fit.spreads[s])});
  }
  std::string verdict = fit.converged ? "The fit converged" : "The fit did NOT converge";
  verdict += fmt::format("; {} of {} starts reached it.", fit.starts_agreeing, fit.starts);
  if (fit.starts_agreeing < 2)
    verdict += fmt::format(" A better one may exist: try more {}.", spell(mention(Option::Starts), spelling));
  return operators_text(*trial.model, evaluate_constants(trial.model->graph, trial.pins())) + '\n' +
         align_columns(estimates) + '\n' + align_columns(figures) + '\n' + wrap(verdict);
}

// The usual rule of thumb: a difference in AIC under 2 is slight, and one over 10 is strong.
std::string verdict_on_orders(std::span<const Trial> trials) {
  const auto classical = std::ranges::find(trials, "classical", &Trial::name);
  if (classical == trials.end() || classical->fit.failure || trials.size() == 1) return "";
  const double gain = classical->fit.aic - trials.front().fit.aic;
  if (gain <= 2)
    return "A fractional order does not earn its place here: the classical model fits about as well, or "
           "better.";
  return fmt::format("The data {} {} to the classical model, by {:.1f} in AIC.",
                     gain > 10 ? "strongly prefer" : "somewhat prefer", trials.front().name, gain);
}

std::string ranking_of(std::span<const Trial> trials) {
  TextRows rows = {{"operator", "AIC", "above best", "RMSE", "estimates"}};
  for (const Trial& trial : trials) {
    const Fit& fit = trial.fit;
    if (fit.failure) {
      rows.push_back({trial.name, "failed"});
      continue;
    }
    std::vector<std::string> values;
    for (std::size_t j = 0; j < fit.estimates.size(); ++j)
      values.push_back(fmt::format("{} = {:.5g}", trial.problem.unknowns[j].name, fit.estimates[j].value));
    rows.push_back({trial.name, fmt::format("{:.2f}", fit.aic),
                    fmt::format("{:.2f}", fit.aic - trials.front().fit.aic), fmt::format("{:.7g}", fit.rmse),
                    fmt::format("{}", fmt::join(values, ", ")), fit.converged ? "" : "(not converged)"});
  }
  const std::string verdict = verdict_on_orders(trials);
  return align_columns(rows) + '\n' + (verdict.empty() ? "" : wrap(verdict) + '\n');
}

}  // namespace

std::string fit_text(const FitData& data, std::span<const Trial> trials, const Spelling& spelling) {
  const Trial& best = trials.front();
  std::vector<std::string> pairs;
  for (const Observation& one : data.observations)
    pairs.push_back(one.expression + " to `" + one.column + "`");
  std::string opening =
      fmt::format("Fitted {} {}: {} values of {}.", list_words(pairs), method_of(best.problem.likelihood),
                  data.points.size(), data.file.source->name());
  if (data.file.has_dates) opening += fmt::format(" Day 0 is {}.", iso_date(data.file.origin));
  return model_heading(*best.model) +
         printable(wrap(opening) + (best.name.empty() ? "" : '\n' + ranking_of(trials)) +
                   details_of(data, best, spelling));
}

}  // namespace fmodc::render
