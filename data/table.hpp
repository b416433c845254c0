#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/sheet.hpp"

namespace fmodc {

// The members of the indices that a table is for. A table for one index has no columns.
struct TableShape {
  std::vector<std::string> rows;
  std::vector<std::string> columns;
  std::optional<std::string> heading;  // Of the one column to take from a wider file.
};

// The numbers by rows. The file may label its rows and its columns: labels that are the members put them in
// order, and others are passed over. Throws ModelError.
std::vector<double> read_table(const std::string& name, std::string_view bytes, const TableShape& shape,
                               const DataOptions& options, Diagnostics& warnings);

}  // namespace fmodc
