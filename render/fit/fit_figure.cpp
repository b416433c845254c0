#include <algorithm>

#include "data/dates.hpp"
#include "render/figure/plots.hpp"
#include "render/figure/scale.hpp"
#include "render/fit/fit_output.hpp"

namespace fmodc::render {
namespace {

constexpr Colour kBand = {0xC9DFEE};
constexpr Colour kInk = {0x333333};

template <typename Height>
std::vector<Point> line_of(const FitData& data, const Fit& fit, std::size_t series, Height height) {
  std::vector<Point> line;
  for (std::size_t k = 0; k < data.curve.size() && !fit.curve.empty(); ++k) {
    if (data.curve[k].series == series)
      line.push_back({data.curve[k].time, height(fit.curve[data.rows.size() + k])});
  }
  return line;
}

// The band of a quantity that cannot be negative stops at 0, or on a log axis a little under the curve.
Panel::Area band_of(const FitData& data, const Fit& fit, std::size_t series, bool logarithmic) {
  const bool signed_data =
      std::ranges::any_of(data.points, [&](const DataPoint& p) { return p.series == series && p.value < 0; });
  std::vector<Point> outline = line_of(data, fit, series, [&](const CurvePoint& p) {
    if (logarithmic) return std::max(p.low, p.mean / 100);
    return signed_data ? p.low : std::max(p.low, std::min(p.mean, 0.0));
  });
  std::ranges::reverse(outline);
  std::ranges::copy(line_of(data, fit, series, [](const CurvePoint& p) { return p.high; }),
                    std::back_inserter(outline));
  if (logarithmic) std::erase_if(outline, [](Point p) { return p.y <= 0; });
  return {outline, kBand};
}

}  // namespace

Figure fit_figure(const FitData& data, std::span<const Trial> trials, const FigureChoice& choice) {
  const Trial& best = trials.front();
  const Model& model = *best.model;
  Figure figure = titled_figure(model);
  figure.columns = 2;
  Label time = time_label(model);
  if (data.file.has_dates) time = "days from " + iso_date(data.file.origin);
  const bool counts = is_for_counts(best.problem.likelihood);
  for (std::size_t series = 0; series < data.observations.size(); ++series) {
    const Observation& observation = data.observations[series];
    Panel curves{
        observation.expression + " fitted to " + observation.column, {time}, {{}, choice.log_y}, {}, {}, {}};
    Panel residuals{counts ? "Residuals, in standard deviations" : "Residuals", {time}, {}, {}, {}, {}};
    if (!best.fit.curve.empty()) curves.areas.push_back(band_of(data, best.fit, series, choice.log_y));
    Panel::Curve values{{}, {kInk}, 2};
    Panel::Curve misses = values;
    for (std::size_t i = 0; i < data.points.size(); ++i) {
      if (data.points[i].series != series) continue;
      values.points.push_back({data.points[i].time, data.points[i].value});
      misses.points.push_back({data.points[i].time, best.fit.residuals[i]});
    }
    curves.curves.push_back(values);
    for (std::size_t k = trials.size(); k-- > 0;) {
      curves.curves.push_back(
          {line_of(data, trials[k].fit, series, [](const CurvePoint& p) { return p.mean; }),
           curve_pen(k, trials.size())});
    }
    residuals.curves = {
        {{{misses.points.front().x, 0}, {misses.points.back().x, 0}}, curve_pen(0, trials.size())}, misses};
    figure.panels.insert(figure.panels.end(), {curves, residuals});
  }
  figure.legend.push_back({"data", {kInk}, 2});
  for (std::size_t k = 0; k < trials.size(); ++k) {
    if (!trials[k].fit.failure)
      figure.legend.push_back({trials[k].name.empty() ? "fit" : trials[k].name, curve_pen(k, trials.size())});
  }
  figure.legend.push_back(
      {"95% confidence band" + (trials.size() > 1 ? " of " + best.name : ""), {kBand, 8}});
  return figure;
}

}  // namespace fmodc::render
