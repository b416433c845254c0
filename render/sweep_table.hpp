#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "render/table_writer.hpp"
#include "runtime/sweep/columns.hpp"

namespace fmodc::render {

// The rows of a sweep. Correlations follow them in JSON, and take their place in text and CSV.
class SweepTable {
 public:
  SweepTable(TableTarget target, std::vector<std::string> varied, std::vector<std::string> reports,
             bool correlated);

  void add(const SweepRow& row, const std::string& status);
  void finish(std::span<const Correlation> correlations, const Diagnostics& warnings);

 private:
  TableTarget target_;
  std::vector<std::string> reports_;
  bool correlated_;
  std::optional<TableWriter> rows_;
};

}  // namespace fmodc::render
