#include "data/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "base/unicode.hpp"
#include "data/cell_values.hpp"
#include "data/numbers.hpp"

namespace fmodc {
namespace {

using Positions = std::vector<std::size_t>;

class TableReader {
 public:
  TableReader(Sheet& sheet, const TableShape& shape) : sheet_(sheet), shape_(shape) {}

  std::vector<CellAt> cells() {
    if (shape_.heading) return named_column();
    const bool is_vector = shape_.columns.empty();
    std::vector<std::string> row_members = shape_.rows;
    std::vector<std::string> column_members = is_vector ? std::vector<std::string>{""} : shape_.columns;
    find_block();
    // A vector may lie along a row.
    if (is_vector && rows_.size() < row_members.size() && end_ - begin_ >= row_members.size())
      row_members.swap(column_members);
    if (rows_.size() == row_members.size() + 1 && is_numbered_header(column_members)) {
      header_ = rows_.front();
      rows_.erase(rows_.begin());
    }
    const bool labelled = end_ - begin_ == column_members.size() + 1 && has_label_column(row_members);
    if (rows_.size() != row_members.size() || end_ - begin_ != column_members.size() + (labelled ? 1 : 0))
      fail_to_fit(end_ - begin_ - (is_number(sheet_.text(rows_.back(), begin_)) ? 0 : 1));

    const std::size_t first = begin_ + (labelled ? 1 : 0);
    const Positions row_order =
        order_of(row_members, labelled ? cells_of_column(rows_, begin_) : std::vector<CellAt>());
    const Positions column_order = order_of(column_members, last_cells(header_, column_members.size()));
    std::vector<CellAt> found;
    for (const std::size_t r : row_order) {
      for (const std::size_t c : column_order) found.push_back({rows_[r], first + c});
    }
    return found;
  }

 private:
  std::vector<CellAt> named_column() {
    sheet_.find_header({&*shape_.heading, 1});
    const std::size_t column = sheet_.column(*shape_.heading);
    rows_ = sheet_.body();
    std::erase_if(rows_, [&](std::size_t row) { return filled_width(row) <= 1 && column > 0; });
    if (rows_.size() != shape_.rows.size()) fail_to_fit(1);
    std::vector<CellAt> found;
    for (const std::size_t r :
         order_of(shape_.rows, column > 0 ? cells_of_column(rows_, 0) : std::vector<CellAt>()))
      found.push_back({rows_[r], column});
    return found;
  }

  std::size_t filled_width(std::size_t row) const {
    std::size_t width = sheet_.rows()[row].size();
    while (width > 0 && sheet_.text(row, width - 1).empty()) --width;
    return width;
  }

  // From the first row with a number to the last. What lies above is a title or a header, and below, a note.
  void find_block() {
    Positions numbered;
    for (std::size_t row = 0; row < sheet_.rows().size(); ++row) {
      for (std::size_t column = 0; column < sheet_.rows()[row].size(); ++column) {
        if (!is_number(sheet_.text(row, column))) continue;
        numbered.push_back(row);
        break;
      }
    }
    if (numbered.empty()) fail_to_fit(0);
    begin_ = SIZE_MAX;
    for (std::size_t row = numbered.front(); row <= numbered.back(); ++row) {
      rows_.push_back(row);
      end_ = std::max(end_, filled_width(row));
      std::size_t column = 0;
      while (sheet_.text(row, column).empty()) ++column;
      begin_ = std::min(begin_, column);
    }
    if (rows_.front() > 0) header_ = rows_.front() - 1;
  }

  std::vector<CellAt> last_cells(std::optional<std::size_t> row, std::size_t count) const {
    std::vector<CellAt> cells;
    if (!row || filled_width(*row) < count) return cells;
    for (std::size_t column = filled_width(*row) - count; cells.size() < count; ++column)
      cells.push_back({*row, column});
    return cells;
  }

  // Numbers are labels only if they are the members, or count the rows as R and pandas do.
  bool are_labels(const std::vector<std::string>& members, std::span<const CellAt> cells) const {
    std::vector<std::string> texts;
    for (const CellAt cell : cells) texts.push_back(sheet_.text(cell.row, cell.column));
    if (texts.size() != members.size()) return false;
    const auto counts_from = [&](std::size_t next) {
      return texts.size() > 1 && std::ranges::all_of(texts, [&](const std::string& text) {
               return text == std::to_string(next++);
             });
    };
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(texts, is_number));
    return 2 * numbers <= texts.size() || counts_from(0) || counts_from(1) ||
           std::ranges::is_permutation(texts, members);
  }

  bool has_blank_corner(std::optional<std::size_t> row) const {
    return row && sheet_.text(*row, begin_).empty();
  }

  bool is_numbered_header(const std::vector<std::string>& members) const {
    return has_blank_corner(rows_.front()) || are_labels(members, last_cells(rows_.front(), members.size()));
  }

  bool has_label_column(const std::vector<std::string>& members) const {
    return has_blank_corner(header_) || are_labels(members, cells_of_column(rows_, begin_));
  }

  // For each member, the position of its label.
  Positions order_of(const std::vector<std::string>& members, std::span<const CellAt> labels) const {
    std::map<std::string, std::size_t> position;
    for (std::size_t k = 0; k < labels.size(); ++k)
      position.emplace(fold_case(sheet_.text(labels[k].row, labels[k].column)), k);
    Positions order;
    std::optional<std::string> absent;
    for (const std::string& member : members) {
      const auto entry = position.find(fold_case(member));
      entry != position.end() ? order.push_back(entry->second) : void(absent = member);
    }
    if (!absent) return order;
    if (!order.empty() && !is_number(*absent) && !absent->empty()) {
      throw ModelError(
          Code::UnfitData, sheet_.span(labels[0].row, labels[0].column),
          fmt::format("some of these labels are members of the index, but none is `{}`", *absent),
          "label them " + list_words(members));
    }
    order.resize(members.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    return order;
  }

  [[noreturn]] void fail_to_fit(std::size_t columns) const {
    throw ModelError(
        Code::UnfitData, sheet_.span(rows_.empty() ? 0 : rows_.front(), 0),
        fmt::format("the table has {} by {} numbers, but {} by {} are needed", rows_.size(), columns,
                    shape_.rows.size(), std::max<std::size_t>(shape_.columns.size(), 1)),
        shape_.columns.empty() && columns > 1
            ? R"(name the column, as table("FILE", "COLUMN"))"
            : "give it one row for each member of the first index, and one column for each of the second");
  }

  Sheet& sheet_;
  const TableShape& shape_;
  std::optional<std::size_t> header_;
  Positions rows_;
  std::size_t begin_ = 0;  // Of the columns that hold anything.
  std::size_t end_ = 0;
};

}  // namespace

std::vector<double> read_table(const std::string& name, std::string_view bytes, const TableShape& shape,
                               const DataOptions& options, Diagnostics& warnings) {
  Sheet sheet(name, bytes, shape.heading ? std::span(&*shape.heading, 1) : std::span<const std::string>(),
              options);
  const std::vector<CellAt> cells = TableReader(sheet, shape).cells();
  std::vector<double> values = read_numbers(sheet, cells, warnings);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!std::isnan(values[k])) continue;
    throw ModelError(Code::BadCell, sheet.span(cells[k].row, cells[k].column),
                     fmt::format("the number is missing in {}", sheet.place(cells[k].row, cells[k].column)),
                     "a table needs every entry; write 0 if that is meant");
  }
  return values;
}

}  // namespace fmodc
