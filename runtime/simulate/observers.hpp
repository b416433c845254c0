#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/simulate/simulator.hpp"

namespace fmodc {

// One row of values for each time.
struct Samples {
  std::size_t width = 0;
  std::vector<double> cells;

  std::size_t rows() const { return cells.size() / width; }
  std::span<const double> row(std::size_t index) const {
    return std::span(cells).subspan(index * width, width);
  }
};

// Records the columns at ascending times. A time at the start gets the declared initial values.
class Sampler final : public StepObserver {
 public:
  Sampler(Simulator& simulator, std::span<const double> times);

  bool observe(const Step& step) override;

  Samples& samples() { return samples_; }
  // A time that fell where the solution is not resolved.
  std::optional<double> unresolved_time() const { return unresolved_; }

 private:
  void record(std::span<const Lanes> columns, std::size_t count);

  ColumnReader* columns_;
  std::span<const double> pending_;
  Samples samples_;
  std::optional<double> unresolved_;
};

struct Distance {
  double size = 0;
  std::size_t column = 0;
};

// The largest |a - reference| in one of the first `columns` columns, over that column's largest |reference|.
// The first row, which holds the initial values, is left out.
Distance distance(const Samples& a, const Samples& reference, std::size_t columns);

// Notices each compartment with flows that falls below zero by more than the error of the solve.
class NegativeWatch final : public StepObserver {
 public:
  NegativeWatch(const Simulator& simulator, const Tolerance& tolerance);

  bool observe(const Step& step) override;
  Diagnostics warnings(const Model& model, const SchemeOptions& scheme) const;

 private:
  struct Finding {
    std::size_t compartment;
    double time;
  };

  Tolerance tolerance_;
  double floor_ = 0;
  std::vector<std::size_t> watched_;
  std::vector<double> peak_;
  std::vector<Finding> findings_;
};

}  // namespace fmodc
