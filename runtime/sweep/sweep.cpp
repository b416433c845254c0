#include "runtime/sweep/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "compiler/compile.hpp"
#include "compiler/values.hpp"
#include "runtime/analysis/analysis.hpp"
#include "runtime/numeric/parallel.hpp"
#include "runtime/sweep/row_solver.hpp"

namespace fmodc {
namespace {

// The warnings that these values cause. Throws ModelError if they are not valid.
Diagnostics check_run(const Model& model, const Values& constants) {
  Diagnostics found = require_valid(model, constants);
  std::erase_if(found, [&](const Diagnostic& warning) {
    return std::ranges::count(model.warnings, warning.message, &Diagnostic::message) > 0;
  });
  return found;
}

// One thread's storage, reused for all its runs.
class RowMaker {
 public:
  RowMaker(const Model& model, const SweepOptions& options)
      : model_(model), options_(options), solver_(model, options) {}

  void fill(SweepRow& row) {
    row.figures.assign(options_.reports.size(), std::nan(""));
    row.fault.clear();
    row.warnings.clear();
    try {
      const Values constants = evaluate_constants(model_.graph, row.pins);
      row.warnings = check_run(model_, constants);
      const auto needs_solve = [](const Report& report) {
        return report.kind != Report::Kind::ReproductionNumber;
      };
      if (std::ranges::any_of(options_.reports, needs_solve)) solver_.add_figures(row, constants);
      if (!std::ranges::all_of(options_.reports, needs_solve)) add_reproduction_number(row);
    } catch (const ModelError& error) {
      row.fault = error.what();
    } catch (const UsageError& error) {
      row.fault = error.what();
    }
    if (row.fault.empty() && !std::ranges::all_of(row.figures, [](double x) { return std::isfinite(x); })) {
      row.fault = "a reported expression is not a finite number";
    }
  }

 private:
  void add_reproduction_number(SweepRow& row) const {
    const std::variant<double, std::string> found = reproduction_number(model_, row.pins, options_.at_time);
    if (const std::string* why = std::get_if<std::string>(&found)) {
      if (row.fault.empty()) row.fault = "R0 is undefined: " + *why;
      return;
    }
    for (std::size_t r = 0; r < row.figures.size(); ++r) {
      if (options_.reports[r].kind == Report::Kind::ReproductionNumber)
        row.figures[r] = std::get<double>(found);
    }
  }

  const Model& model_;
  const SweepOptions& options_;
  RowSolver solver_;
};

}  // namespace

void sweep(const Model& model, const Design& design, const SweepOptions& options,
           const std::function<void(const SweepRow&)>& consume) {
  // Pieces of several rows keep the threads from queueing for the lock.
  const std::uint64_t rows = options.last - options.first;
  const std::uint64_t batch = std::clamp<std::uint64_t>(rows / (100 * options.threads), 1, 32);
  OrderedWork work{(rows + batch - 1) / batch, options.threads, {}, {}};
  std::vector<std::unique_ptr<RowMaker>> makers(options.threads);
  std::vector<std::vector<SweepRow>> slots(work.slots());
  work.produce = [&](std::size_t worker, std::uint64_t piece, std::size_t slot) {
    if (!makers[worker]) makers[worker] = std::make_unique<RowMaker>(model, options);
    std::uint64_t index = options.first + piece * batch;
    slots[slot].resize(std::min(batch, options.last - index));
    for (SweepRow& row : slots[slot]) {
      row.pins = design.pins(index++);
      makers[worker]->fill(row);
    }
  };
  work.consume = [&](std::uint64_t /*piece*/, std::size_t slot) {
    std::ranges::for_each(slots[slot], std::cref(consume));
  };
  work.run();
}

void simulate_family(const Model& model, const Design& design, const SimulateOptions& options,
                     std::size_t threads,
                     const std::function<void(std::uint64_t index, const Simulation&)>& consume) {
  const auto value_warnings = [&](std::uint64_t index) {
    return design.axes.empty() ? Diagnostics()
                               : check_run(model, evaluate_constants(model.graph, design.pins(index)));
  };
  for (std::uint64_t index = 0; index < design.size(); ++index) value_warnings(index);
  OrderedWork work{design.size(), threads, {}, {}};
  std::vector<std::unique_ptr<Simulator>> simulators(threads);
  std::vector<Simulation> slots(work.slots());
  work.produce = [&](std::size_t worker, std::uint64_t index, std::size_t slot) {
    if (!simulators[worker]) simulators[worker] = std::make_unique<Simulator>(model);
    slots[slot] = simulate(*simulators[worker], design.pins(index), options);
    std::ranges::move(value_warnings(index), std::back_inserter(slots[slot].warnings));
  };
  work.consume = [&](std::uint64_t index, std::size_t slot) {
    consume(index, slots[slot]);
    slots[slot] = {};
  };
  work.run();
}

}  // namespace fmodc
