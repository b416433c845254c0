#include "render/table_writer.hpp"

#include <fmt/compile.h>

#include <cmath>

#include "base/unicode.hpp"
#include "render/json.hpp"

namespace fmodc::cli {
namespace {

std::string csv_cell(std::string_view text) {
  // A spreadsheet would run text that starts like a formula.
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : text) cell += c == '"' ? "\"\"" : std::string(1, c);
  return text.find_first_of(",\"\n\r") == std::string_view::npos ? cell : '"' + cell + '"';
}

}  // namespace

TableWriter::TableWriter(Output& output, Format format, const std::vector<std::string>& columns)
    : output_(&output), format_(format) {
  if (format == Format::Json) {
    output.print("{{\n  \"format\": 1,\n  \"columns\": {},\n  \"rows\": [", dump(columns));
    return;
  }
  for (const std::string& column : columns)
    widths_.push_back(std::max<std::size_t>(display_width(column), 14) + 2);
  for (const std::string& column : columns) add(column);
  end_row();
}

void TableWriter::add_cell(std::string_view cell) {
  if (format_ == Format::Text) {
    const std::size_t width = widths_[cells_in_row_];
    output_->write(std::string(width - std::min(width - 2, display_width(cell)), ' '));
  } else if (cells_in_row_ > 0) {
    output_->write(",");
  } else if (format_ == Format::Json) {
    output_->write(any_rows_ ? ",\n    [" : "\n    [");
  }
  output_->write(cell);
  ++cells_in_row_;
}

void TableWriter::add(double value) {
  if (!std::isfinite(value)) return add_cell(format_ == Format::Json ? "null" : "");
  if (format_ == Format::Text) return add_cell(fmt::format("{:.8g}", value));
  std::array<char, 32> digits{};
  // Adding 0 turns -0 into 0.
  add_cell({digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value + 0.0)});
}

void TableWriter::add(std::span<const double> values) {
  for (const double value : values) add(value);
}

void TableWriter::add(std::string_view text) {
  if (format_ == Format::Json) return add_cell(dump(text));
  add_cell(format_ == Format::Csv ? csv_cell(text) : printable(text));
}

void TableWriter::end_row() {
  output_->write(format_ == Format::Json ? "]" : "\n");
  cells_in_row_ = 0;
  any_rows_ = true;
}

void TableWriter::finish(const JsonValue& fields) {
  if (format_ != Format::Json) return;
  output_->write("\n  ]");
  for (const auto& [name, value] : fields.items()) output_->print(",\n  {}: {}", dump(name), dump(value));
  output_->write("\n}\n");
}

}  // namespace fmodc::cli
