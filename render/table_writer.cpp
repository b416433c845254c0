#include "render/table_writer.hpp"

#include <fmt/compile.h>

#include <cmath>

#include "base/unicode.hpp"
#include "render/json.hpp"

namespace fmodc::render {
namespace {

std::string csv_cell(std::string_view text) {
  // A spreadsheet would run text that starts like a formula.
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : text) cell += c == '"' ? "\"\"" : std::string(1, c);
  return text.find_first_of(",\"\n\r") == std::string_view::npos ? cell : '"' + cell + '"';
}

}  // namespace

TableWriter::TableWriter(TableTarget target, const std::vector<std::string>& columns)
    : format_(target.format), write_(std::move(target.write)) {
  if (format_ == TableFormat::Json) {
    write_(fmt::format("{{\n  \"format\": 1,\n  \"columns\": {},\n  \"rows\": [", dump(columns)));
    return;
  }
  for (const std::string& column : columns)
    widths_.push_back(std::max<std::size_t>(display_width(column), 14) + 2);
  for (const std::string& column : columns) add(column);
  end_row();
}

void TableWriter::add_cell(std::string_view cell) {
  if (format_ == TableFormat::Text) {
    const std::size_t width = widths_[cells_in_row_];
    row_.append(width - std::min(width - 2, display_width(cell)), ' ');
  } else if (cells_in_row_ > 0) {
    row_ += ',';
  } else if (format_ == TableFormat::Json) {
    row_ += any_rows_ ? ",\n    [" : "\n    [";
  }
  row_ += cell;
  ++cells_in_row_;
}

void TableWriter::add(double value) {
  if (!std::isfinite(value)) return add_cell(format_ == TableFormat::Json ? "null" : "");
  if (format_ == TableFormat::Text) return add_cell(fmt::format("{:.8g}", value));
  std::array<char, 32> digits{};
  // Adding 0 turns -0 into 0.
  add_cell({digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value + 0.0)});
}

void TableWriter::add(std::span<const double> values) {
  for (const double value : values) add(value);
}

void TableWriter::add(std::string_view text) {
  if (format_ == TableFormat::Json) return add_cell(dump(text));
  add_cell(format_ == TableFormat::Csv ? csv_cell(text) : printable(text));
}

void TableWriter::end_row() {
  row_ += format_ == TableFormat::Json ? ']' : '\n';
  write_(row_);
  row_.clear();
  cells_in_row_ = 0;
  any_rows_ = true;
}

void TableWriter::finish(const JsonValue& fields) {
  if (format_ != TableFormat::Json) return;
  write_("\n  ]");
  for (const auto& [name, value] : fields.items())
    write_(fmt::format(",\n  {}: {}", dump(name), dump(value)));
  write_("\n}\n");
}

}  // namespace fmodc::render
