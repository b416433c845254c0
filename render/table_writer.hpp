#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fmodc::render {

enum class TableFormat { Text, Csv, Json };

struct TableTarget {
  TableFormat format = TableFormat::Text;
  std::function<void(std::string_view piece)> write;
};

// Writes rows as they come, so that a table of any length takes no memory. CSV and JSON have the digits that
// read back as the same number. A number that is not finite is an empty cell, or null.
class TableWriter {
 public:
  TableWriter(TableTarget target, const std::vector<std::string>& columns);

  void add(double value);
  void add(std::span<const double> values);
  void add(std::string_view text);
  void end_row();
  // Ends the table. In JSON these fields follow the rows.
  void finish(const nlohmann::ordered_json& fields);

 private:
  void add_cell(std::string_view cell);

  TableFormat format_;
  std::function<void(std::string_view)> write_;
  std::string row_;
  std::vector<std::size_t> widths_;
  std::size_t cells_in_row_ = 0;
  bool any_rows_ = false;
};

}  // namespace fmodc::render
