#pragma once

#include <span>

#include "render/figure/figure.hpp"
#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/sweep/columns.hpp"

// From results to figures. Each throws UsageError for a choice that does not fit the model.
namespace fmodc::render {

struct FigureChoice {
  std::vector<std::string> only;   // The columns to draw, if not all.
  std::vector<std::string> phase;  // Those of a phase portrait.
  bool log_x = false;
  bool log_y = false;
};

// Whether a sweep's figure is a map over two inputs, on which the line R0 = 1 is drawn from `reproduction`.
bool is_heat_map(const Design& design, const SweepColumns& columns);
Figure sweep_figure(const Model& model, const Design& design, std::span<const Report> reports,
                    const SweepColumns& columns, const ReproductionGrid& reproduction,
                    const FigureChoice& choice);
Figure correlation_figure(const Model& model, std::span<const std::string> reports,
                          std::span<const Correlation> correlations);

// The elasticities of R0, and each equilibrium's eigenvalues over the operator's stable region.
Figure analysis_figure(const Model& model, const Analysis& analysis);

Figure bifurcation_figure(const Model& model, const std::string& parameter, const Bifurcation& diagram,
                          const FigureChoice& choice);

// One box for each compartment and a numbered arrow for each flow; without flows, who acts on whom.
Drawing flow_diagram(const Model& model);

// The parts that these share.

Figure titled_figure(const Model& model);
Label time_label(const Model& model);
// The name as a symbol, followed by its description if it has one.
Label described(const Model& model, const std::string& name);
// "ζ = 0.9", for the axes other than `skipped`.
Label values_label(const Design& design, std::span<const double> values,
                   std::optional<std::size_t> skipped = {});
// Every key if there are few, and otherwise a spread of them.
void add_legend(Figure& figure, const std::vector<Label>& labels);
// Horizontal bars, the longest on top.
Panel bar_panel(std::vector<std::pair<std::string, double>> bars);
// The positions among `names` of those listed in an option.
std::vector<std::size_t> chosen_columns(Option option, std::span<const std::string> list,
                                        const std::vector<std::string>& names);

}  // namespace fmodc::render
