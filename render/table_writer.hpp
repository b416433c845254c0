#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/output.hpp"

namespace fmodc::cli {

// Writes rows as they come, so that a table of any length takes no memory. CSV and JSON have the digits that
// read back as the same number. A number that is not finite is an empty cell, or null.
class TableWriter {
 public:
  TableWriter(Output& output, Format format, const std::vector<std::string>& columns);

  void add(double value);
  void add(std::span<const double> values);
  void add(std::string_view text);
  void end_row();
  // Ends the table. In JSON these fields follow the rows.
  void finish(const nlohmann::ordered_json& fields);

 private:
  void add_cell(std::string_view cell);

  Output* output_;
  Format format_;
  std::vector<std::size_t> widths_;
  std::size_t cells_in_row_ = 0;
  bool any_rows_ = false;
};

}  // namespace fmodc::cli
