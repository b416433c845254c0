#pragma once

#include <optional>

#include "cli/output.hpp"

namespace fmodc::cli {

// The file of --plot. It is opened before the work starts, so that a wrong path costs no time.
class PlotFile {
 public:
  PlotFile(const Arguments& arguments, const std::vector<std::string>& inputs);

  // Absent if no figure is wanted. The methods then do nothing.
  const std::optional<api::FigureOptions>& options() const { return options_; }
  void write(const api::Result& result);
  // After the results are committed, so that a failure leaves both files as they were.
  void commit();

 private:
  std::optional<api::FigureOptions> options_;
  std::optional<Output> output_;
};

}  // namespace fmodc::cli
