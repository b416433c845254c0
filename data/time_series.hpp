#pragma once

#include <span>
#include <vector>

#include "data/sheet.hpp"

namespace fmodc {

// Some columns of a data file against time, in ascending order of time. Times may repeat.
struct TimeSeries {
  struct Column {
    std::string heading;
    std::vector<double> values;  // NaN where missing.
    std::vector<Span> cells;
  };

  SourcePtr source;
  std::vector<double> times;
  std::vector<Span> time_cells;
  std::vector<Column> columns;
  Diagnostics warnings;

  bool has_dates = false;
  double origin = 0;  // The number, or the date in days, that is t = 0.
  std::optional<DateOrder> date_order;

  // The time of a date or a number written as in the file. Absent if it is not one, or is ambiguous.
  std::optional<double> time_of(const std::string& text) const;
};

// Dates count days from the earliest, unless the options give an origin. Throws ModelError.
TimeSeries read_time_series(const std::string& name, std::string_view bytes,
                            std::span<const std::string> headings, const DataOptions& options);

}  // namespace fmodc
