#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/design_flags.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "cli/plot_file.hpp"
#include "cli/progress.hpp"
#include "cli/report_flags.hpp"
#include "render/figure/plots.hpp"
#include "render/json.hpp"
#include "render/table_writer.hpp"
#include "runtime/numeric/rank_correlation.hpp"
#include "runtime/sweep/sweep.hpp"
#include "runtime/sweep/warning_tally.hpp"

namespace fmodc::cli {
namespace {

// Shards are consecutive blocks, so their rows join in order.
void choose_rows(SweepOptions& options, const Arguments& arguments, std::uint64_t size) {
  options.last = size;
  if (!arguments.shard) return;
  if (arguments.prcc)
    throw UsageError("--prcc needs all the runs, so it cannot go with --shard", "leave out one of the two");
  const std::vector<std::string> parts = split_list(*arguments.shard, '/');
  const std::uint64_t which = parse_count("--shard", parts[0]);
  const std::uint64_t shards = parse_count("--shard", parts.back());
  if (parts.size() != 2 || which > shards)
    throw UsageError(fmt::format("cannot read --shard {}", *arguments.shard), "write K/N with K from 1 to N");
  const auto boundary = [&](std::uint64_t k) { return k * (size / shards) + std::min(k, size % shards); };
  options.first = boundary(which - 1);
  options.last = boundary(which);
}

template <typename Visit>
void for_each_correlation(const Design& design, const SweepColumns& columns, Visit visit) {
  for (std::size_t r = 0; r < columns.figures.size(); ++r) {
    const std::vector<RankCorrelation> found = partial_rank_correlations(columns.inputs, columns.figures[r]);
    for (std::size_t k = 0; k < found.size(); ++k) visit(columns.headings[r], design.axes[k].name, found[k]);
  }
}

JsonValue correlations_json(const Design& design, const SweepColumns& columns) {
  JsonValue all = JsonValue::array();
  for_each_correlation(design, columns,
                       [&](const std::string& report, const std::string& name, const RankCorrelation& found) {
                         all.push_back({{"report", report},
                                        {"parameter", name},
                                        {"prcc", found.coefficient},
                                        {"p_value", found.p_value}});
                       });
  return all;
}

void write_correlations(Output& output, Format format, const Design& design, const SweepColumns& columns) {
  TableWriter table(output, format, {"report", "parameter", "prcc", "p_value"});
  for_each_correlation(design, columns,
                       [&](const std::string& report, const std::string& name, const RankCorrelation& found) {
                         table.add(report);
                         table.add(name);
                         table.add(std::array{found.coefficient, found.p_value});
                         table.end_row();
                       });
}

void keep_row(SweepColumns& columns, const SweepRow& row) {
  columns.inputs.resize(row.pins.size());
  columns.figures.resize(row.figures.size());
  for (std::size_t k = 0; k < row.pins.size(); ++k) columns.inputs[k].push_back(row.pins[k].value);
  for (std::size_t r = 0; r < row.figures.size(); ++r) columns.figures[r].push_back(row.figures[r]);
}

std::vector<std::string> sweep_columns(const Design& design, const ReportList& list) {
  std::vector<std::string> columns;
  for (const Design::Axis& axis : design.axes) columns.push_back(axis.name);
  columns.insert(columns.end(), list.headings.begin(), list.headings.end());
  columns.emplace_back("status");
  return columns;
}

}  // namespace

ExitCode run_sweep(const Arguments& arguments) {
  const ReportList list = parse_reports(arguments);
  SweepOptions options{{},
                       time_options(arguments),
                       scheme_options(arguments),
                       frozen_time(arguments),
                       thread_count(arguments)};
  const Format format = choose_format(arguments, {Format::Text, Format::Csv, Format::Json});
  Arguments with_reports = arguments;
  with_reports.changes.reported = list.expressions;
  const ModelPtr model = load_model(with_reports);
  const Design design = design_of(arguments, *model);
  options.reports = bind_reports(list, *model, options);
  choose_rows(options, arguments, design.size());
  if (arguments.prcc && (design.axes.empty() || design.size() < design.axes.size() + 2)) {
    throw UsageError("--prcc needs at least two more runs than varied names",
                     "add, for example, --sample 1000");
  }

  Output output(arguments.output, input_paths(arguments, *model));
  std::optional<TableWriter> table;
  if (!arguments.prcc || format == Format::Json) table.emplace(output, format, sweep_columns(design, list));
  PlotFile plot(arguments, input_paths(arguments, *model));
  if (plot.wanted() && (design.axes.empty() || arguments.shard))
    throw UsageError("--plot needs a whole sweep over some values", "add --vary, and leave out --shard");
  SweepColumns kept{list.headings, {}, {}};  // Only correlations and figures need the rows kept.
  WarningTally warnings;
  Progress progress(options.last - options.first);
  std::uint64_t index = options.first;
  sweep(*model, design, options, [&](const SweepRow& row) {
    const auto which_run = [&] { return design.describe(index); };
    if (!row.warnings.empty()) warnings.add(row.warnings, which_run);
    if (!row.fault.empty())
      warnings.add({{Code::FailedRuns,
                     {},
                     "the run failed: " + row.fault,
                     "the column `status` gives each run's reason"}},
                   which_run);
    if (arguments.prcc || plot.wanted()) keep_row(kept, row);
    ++index;
    progress.advance();
    if (!table) return;
    for (const Pin& pin : row.pins) table->add(pin.value);
    table->add(row.figures);
    table->add(row.fault.empty() ? "ok" : row.fault);
    table->end_row();
  });
  progress.erase();

  JsonValue fields = {{"warnings", json_of(model->warnings, warnings.summary())}};
  if (arguments.prcc && table) fields["prcc"] = correlations_json(design, kept);
  table ? table->finish(fields) : write_correlations(output, format, design, kept);
  if (plot.wanted())
    plot.write(arguments.prcc ? correlation_figure(*model, design, kept)
                              : sweep_figure(*model, design, options, kept, arguments));
  output.commit();
  plot.commit();
  print_diagnostics(warnings.summary());
  return ExitCode::Done;
}

}  // namespace fmodc::cli
