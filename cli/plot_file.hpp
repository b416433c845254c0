#pragma once

#include <optional>

#include "cli/output.hpp"
#include "render/figure/figure.hpp"

namespace fmodc::cli {

// The file of --plot. It is opened before the work starts, so that a wrong path costs no time.
class PlotFile {
 public:
  PlotFile(const Arguments& arguments, const std::vector<std::string>& inputs);

  bool wanted() const { return output_.has_value(); }
  void write(const Figure& figure);
  // After the results are committed, so that a failure leaves both files as they were.
  void commit();

 private:
  std::string (*render_)(const Drawing&) = nullptr;
  std::optional<Output> output_;
};

}  // namespace fmodc::cli
