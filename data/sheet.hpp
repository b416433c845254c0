#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/diagnostic.hpp"
#include "data/options.hpp"
#include "data/records.hpp"

namespace fmodc {

// A data file as a grid of cells, under whatever encoding and separator it has. Faults are thrown as
// ModelError.
class Sheet {
 public:
  // The `wanted` headings help to tell the separator and the code page.
  Sheet(const std::string& name, std::string_view bytes, std::span<const std::string> wanted,
        DataOptions options);

  const SourcePtr& source() const { return source_; }
  const DataOptions& options() const { return options_; }
  const std::vector<Record>& rows() const { return rows_; }
  char separator() const { return separator_; }

  // A cell past the end of its row is blank.
  std::string text(std::size_t row, std::size_t column) const;
  Span span(std::size_t row, std::size_t column) const;
  // "row 5, column 2 (`cases`)", where rows are the lines of the file.
  std::string place(std::size_t row, std::size_t column) const;

  // Finds the row with these headings, and checks that the rows under it line up with it.
  std::size_t find_header(std::span<const std::string> wanted);
  // Letter case matters only between headings that differ in nothing else.
  std::size_t column(const std::string& heading) const;
  // The rows under the header, other than repeats of it.
  std::vector<std::size_t> body() const;

 private:
  [[noreturn]] void fail_without(std::span<const std::string> wanted) const;
  void check_widths() const;

  DataOptions options_;
  SourcePtr source_;
  std::string guessed_code_page_;
  char separator_ = ',';
  std::vector<Record> rows_;
  std::optional<std::size_t> header_;
};

}  // namespace fmodc
