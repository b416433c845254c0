#pragma once

#include <span>

#include "cli/arguments.hpp"
#include "render/figure/figure.hpp"
#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/sweep/sweep.hpp"

// From results to figures. Each throws UsageError for a flag that does not fit the model.
namespace fmodc::cli {

// A panel for each column, or a phase portrait, with a curve for each run of the design.
Figure trajectory_figure(const Model& model, const Design& design, SimulateOptions options,
                         const Arguments& arguments);

// A sweep's inputs and figures, each as a column.
struct SweepColumns {
  std::vector<std::string> headings;
  std::vector<std::vector<double>> inputs, figures;
};

Figure sweep_figure(const Model& model, const Design& design, const SweepOptions& options,
                    const SweepColumns& columns, const Arguments& arguments);
Figure correlation_figure(const Model& model, const Design& design, const SweepColumns& columns);

// The elasticities of R0, and each equilibrium's eigenvalues over the operator's stable region.
Figure analysis_figure(const Model& model, const Analysis& analysis);

Figure bifurcation_figure(const Model& model, const std::string& parameter, const Bifurcation& diagram,
                          const Arguments& arguments);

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
// The positions among `names` of those listed in a flag.
std::vector<std::size_t> chosen_columns(std::string_view flag, const std::string& list,
                                        const std::vector<std::string>& names);

}  // namespace fmodc::cli
