#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "data/time_series.hpp"
#include "runtime/fit/problem.hpp"

// From the data file and the flags about it to the points of a fit. Faults are UsageError or ModelError.
namespace fmodc::cli {

// One --observe EXPR=COLUMN.
struct Observation {
  std::string expression;
  std::string column;     // As typed.
  std::string heading;    // The same, without increase( ).
  bool of_rises = false;  // The column is cumulative, and its rises are fitted.
};

std::vector<Observation> observations_of(const Arguments& arguments);

struct FitData {
  std::vector<Observation> observations;
  TimeSeries file;
  std::vector<DataPoint> points;
  std::vector<DataPoint> rows;   // The points, and then the forecast, whose values are NaN; by series.
  std::vector<DataPoint> curve;  // Enough times for a smooth line.
  Diagnostics warnings;
};

FitData read_fit_data(const Arguments& arguments, const Model& model, Likelihood likelihood);

}  // namespace fmodc::cli
