#include "data/cell_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "data/dates.hpp"
#include "data/numbers.hpp"

namespace fmodc {
namespace {

[[noreturn]] void fail_at(const Sheet& sheet, CellAt cell, Code code, std::string_view what,
                          std::string help) {
  throw ModelError(code, sheet.span(cell.row, cell.column),
                   fmt::format("`{:.60}` in {} {}", sheet.text(cell.row, cell.column),
                               sheet.place(cell.row, cell.column), what),
                   std::move(help));
}

// What some cells show of the decimal mark.
struct MarkEvidence {
  std::size_t only_point = 0;
  std::size_t only_comma = 0;
  std::optional<CellAt> doubtful;  // Such as 1,234.
  std::set<double> whole_numbers;  // A few of them.

  void add(const Sheet& sheet, CellAt cell) {
    const std::string text = sheet.text(cell.row, cell.column);
    const std::optional<double> point = read_number(text, DecimalMark::Point);
    const std::optional<double> comma = read_number(text, DecimalMark::Comma);
    if (point && !comma) ++only_point;
    if (comma && !point) ++only_comma;
    if (point && comma && *point != *comma && !doubtful) doubtful = cell;
    if (point && point == comma && whole_numbers.size() < 10) whole_numbers.insert(*point);
  }

  std::optional<DecimalMark> shown() const {
    if (only_point + only_comma == 0) return std::nullopt;
    return only_point >= only_comma ? DecimalMark::Point : DecimalMark::Comma;
  }
};

DecimalMark decimal_mark_of(const Sheet& sheet, std::span<const CellAt> cells, Diagnostics& warnings) {
  const DataOptions& options = sheet.options();
  if (options.decimal) return *options.decimal;
  MarkEvidence own;
  for (const CellAt cell : cells) own.add(sheet, cell);
  if (own.shown() || !own.doubtful) return own.shown().value_or(DecimalMark::Point);
  MarkEvidence all;
  for (const CellAt cell : cells) {
    for (std::size_t column = 0; column < sheet.rows()[cell.row].size(); ++column)
      all.add(sheet, {cell.row, column});
  }
  if ((all.only_point == 0) != (all.only_comma == 0)) return *all.shown();

  const CellAt cell = *own.doubtful;
  const std::string text = sheet.text(cell.row, cell.column);
  const bool has_point = text.find('.') != std::string::npos;
  const DecimalMark as_decimal = has_point ? DecimalMark::Point : DecimalMark::Comma;
  const DecimalMark as_grouping = has_point ? DecimalMark::Comma : DecimalMark::Point;
  const auto spelled = [&](DecimalMark mark) {
    return options.refer_to("decimal", mark == DecimalMark::Point ? "point" : "comma");
  };
  const bool plain_csv = has_point && sheet.separator() == ',';
  // Fractions that are all three digits long would hardly stand among several whole numbers.
  const bool counts = own.whole_numbers.size() >= (plain_csv ? 8U : 3U);
  if (counts) {
    warnings.emplace_back(
        Code::AssumedReading, sheet.span(cell.row, cell.column),
        fmt::format("`{}` in {} is read as {}, since the other cells are whole numbers", text,
                    sheet.place(cell.row, cell.column), *read_number(text, as_grouping)),
        fmt::format("confirm it with {}, or give {} if it is a fraction", spelled(as_grouping),
                    spelled(as_decimal)));
    return as_grouping;
  }
  if (plain_csv && own.whole_numbers.size() < 3) return DecimalMark::Point;
  fail_at(sheet, cell, Code::AmbiguousData, "is ambiguous",
          fmt::format("give {} if it is {}, or {} if it is {}", spelled(as_decimal),
                      *read_number(text, as_decimal), spelled(as_grouping), *read_number(text, as_grouping)));
}

// The dates under one order, as far as they can be read.
struct DateReading {
  DateOrder order;
  std::string_view name;
  std::vector<double> days = {};
  bool short_years = false;

  double span() const { return std::ranges::max(days) - std::ranges::min(days); }
};

std::vector<DateReading> complete_readings(const Sheet& sheet, std::span<const CellAt> cells) {
  std::vector<DateReading> readings = {{DateOrder::DayFirst, "day-first"},
                                       {DateOrder::MonthFirst, "month-first"},
                                       {DateOrder::YearFirst, "year-first"}};
  if (const std::optional<DateOrder> given = sheet.options().dates)
    std::erase_if(readings, [&](const DateReading& reading) { return reading.order != *given; });
  std::size_t furthest = 0;
  for (DateReading& reading : readings) {
    for (const CellAt cell : cells) {
      const std::optional<Date> date = read_date(sheet.text(cell.row, cell.column), reading.order);
      if (!date) break;
      reading.days.push_back(date->days);
      reading.short_years = reading.short_years || date->short_year;
    }
    furthest = std::max(furthest, reading.days.size());
  }
  std::erase_if(readings, [&](const DateReading& reading) { return reading.days.size() < cells.size(); });
  if (!readings.empty()) return readings;
  const CellAt cell = cells[furthest];
  const bool out_of_order = is_date(sheet.text(cell.row, cell.column));
  fail_at(sheet, cell, Code::BadCell,
          out_of_order ? "does not have its day and month in the order of the other dates" : "is not a date",
          "write dates as 2020-03-25, with the year; a row that is not data can start with `#`");
}

}  // namespace

std::vector<CellAt> cells_of_column(std::span<const std::size_t> rows, std::size_t column) {
  std::vector<CellAt> cells;
  for (const std::size_t row : rows) cells.push_back({row, column});
  return cells;
}

std::vector<double> read_numbers(const Sheet& sheet, std::span<const CellAt> cells, Diagnostics& warnings) {
  const DecimalMark mark = decimal_mark_of(sheet, cells, warnings);
  std::vector<double> values;
  for (const CellAt cell : cells) {
    const std::string text = sheet.text(cell.row, cell.column);
    const std::optional<double> value = is_missing_value(text) ? std::nan("") : read_number(text, mark);
    if (!value && is_number(text)) {
      fail_at(sheet, cell, Code::BadCell,
              fmt::format("does not fit the decimal {} of this file",
                          mark == DecimalMark::Point ? "point" : "comma"),
              "write all the numbers in one way");
    }
    if (!value) {
      fail_at(sheet, cell, Code::BadCell, "is not a number",
              "write the number alone, or leave the cell blank; a row that is not data can start with `#`");
    }
    values.push_back(*value);
  }
  return values;
}

DateColumn read_dates(const Sheet& sheet, std::span<const CellAt> cells) {
  std::vector<DateReading> readings = complete_readings(sheet, cells);
  // Days read as two-digit years scatter a series over decades.
  if (readings.back().order == DateOrder::YearFirst && readings.back().span() > 10 * readings.front().span())
    readings.pop_back();
  const DateReading& first = readings.front();
  for (const DateReading& other : readings) {
    const auto differs = std::ranges::mismatch(first.days, other.days);
    if (differs.in1 == first.days.end()) continue;
    fail_at(sheet, cells[static_cast<std::size_t>(differs.in1 - first.days.begin())], Code::AmbiguousData,
            "is ambiguous",
            fmt::format("give {} if it is {}, or {} if it is {}",
                        sheet.options().refer_to("dates", first.name), iso_date(*differs.in1),
                        sheet.options().refer_to("dates", other.name), iso_date(*differs.in2)));
  }
  if (first.short_years && first.span() > 50 * 365) {
    fail_at(sheet, cells.front(), Code::AmbiguousData, "starts dates whose centuries are ambiguous",
            "write the years with four digits");
  }
  return {first.days, readings.size() == 1 ? std::optional(first.order) : std::nullopt};
}

}  // namespace fmodc
