#include "data/time_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "base/unicode.hpp"
#include "data/cell_values.hpp"
#include "data/dates.hpp"
#include "data/numbers.hpp"

namespace fmodc {
namespace {

// 20200325 is a date, but 25.2020 is a number.
bool is_written_as_date(const std::string& text) {
  return is_date(text) && (!is_number(text) || text.find_first_not_of("0123456789") == std::string::npos);
}

bool is_time_word(std::string_view word) {
  constexpr auto kWords = std::to_array<std::string_view>(
      {"t", "time", "date", "day", "days", "week", "month", "year", "hour", "fecha", "datum", "dia", "jour"});
  return std::ranges::count(kWords, word) > 0;
}

// The first column that holds anything, unless the headings speak against it.
std::size_t default_time_column(const Sheet& sheet, std::size_t header,
                                std::span<const std::size_t> observed) {
  const std::vector<std::size_t> body = sheet.body();
  const auto heading = [&](std::size_t column) { return fold_case(sheet.text(header, column), true); };
  const auto sample = [&](std::size_t column) {
    return body.empty() ? "" : sheet.text(body.front(), column);
  };
  std::vector<std::size_t> filled;
  std::vector<std::size_t> likely;
  for (std::size_t column = 0; column < sheet.rows()[header].size(); ++column) {
    if (!heading(column).empty() || !sample(column).empty()) filled.push_back(column);
    if (std::ranges::count(observed, column) == 0 &&
        (is_time_word(heading(column)) || is_written_as_date(sample(column))))
      likely.push_back(column);
  }
  const std::size_t first = filled.front();
  const bool is_observed = std::ranges::count(observed, first) > 0;
  const bool unusable = is_observed || (!is_number(sample(first)) && !is_date(sample(first)));
  if (unusable && likely.size() == 1) return likely.front();
  const std::string help =
      fmt::format("name the column of times with {}", sheet.options().refer_to("time", "COLUMN"));
  if (is_observed) {
    throw ModelError(Code::DataLayout, sheet.span(header, first),
                     "the first column should hold the times, but it is one of the columns of values", help);
  }
  const bool named_as_time = is_time_word(heading(first).substr(0, heading(first).find_first_of(" _([")));
  const bool has_rival = !likely.empty() || (heading(first).empty() && filled.size() > observed.size() + 1);
  if (has_rival && !named_as_time && !is_written_as_date(sample(first))) {
    throw ModelError(Code::AmbiguousData, sheet.span(header, likely.empty() ? first : likely.front()),
                     "it is ambiguous whether the first column holds the times, or another does", help);
  }
  return first;
}

// The rows that have a time. One with neither a time nor a value is a note, and is passed over.
std::vector<std::size_t> timed_rows(const Sheet& sheet, std::size_t time,
                                    std::span<const std::size_t> observed) {
  std::vector<std::size_t> rows;
  for (const std::size_t row : sheet.body()) {
    const std::string text = sheet.text(row, time);
    const auto is_empty = [&](std::size_t column) { return is_missing_value(sheet.text(row, column)); };
    if (!is_number(text) && !is_date(text) && std::ranges::all_of(observed, is_empty)) continue;
    if (is_missing_value(text)) {
      throw ModelError(Code::BadCell, sheet.span(row, time),
                       fmt::format("the time is missing in {}", sheet.place(row, time)),
                       "fill it in, or remove the row");
    }
    rows.push_back(row);
  }
  return rows;
}

std::vector<double> read_times(const Sheet& sheet, std::span<const CellAt> cells, TimeSeries& series) {
  const auto count = [&](auto test) {
    return std::ranges::count_if(cells, [&](CellAt cell) { return test(sheet.text(cell.row, cell.column)); });
  };
  const std::ptrdiff_t dates = count(is_written_as_date);
  const std::ptrdiff_t numbers =
      count([](const std::string& text) { return is_number(text) && !is_written_as_date(text); });
  if (dates + numbers == 0) {
    throw ModelError(
        Code::BadCell, sheet.span(cells[0].row, cells[0].column),
        fmt::format("`{:.60}` in {} is neither a number nor a date",
                    sheet.text(cells[0].row, cells[0].column), sheet.place(cells[0].row, cells[0].column)),
        fmt::format("write dates as 2020-03-25, with the year, or name the column of times with {}",
                    sheet.options().refer_to("time", "COLUMN")));
  }
  series.has_dates = dates > numbers;
  if (!series.has_dates) return read_numbers(sheet, cells, series.warnings);
  DateColumn column = read_dates(sheet, cells);
  series.date_order = column.order;
  series.origin = std::ranges::min(column.days);
  return std::move(column.days);
}

}  // namespace

std::optional<double> TimeSeries::time_of(const std::string& text) const {
  if (!has_dates) {
    const std::optional<double> number = read_number(text, DecimalMark::Point);
    return number && text.find(',') == std::string::npos ? std::optional(*number - origin) : std::nullopt;
  }
  std::optional<double> found;
  for (const DateOrder order : {DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst}) {
    const std::optional<Date> date =
        order == date_order.value_or(order) ? read_date(text, order) : std::nullopt;
    if (date && found && *found != date->days - origin) return std::nullopt;
    if (date) found = date->days - origin;
  }
  return found;
}

TimeSeries read_time_series(const std::string& name, std::string_view bytes,
                            std::span<const std::string> headings, const DataOptions& options) {
  std::vector<std::string> wanted(headings.begin(), headings.end());
  if (options.time) wanted.push_back(*options.time);
  Sheet sheet(name, bytes, wanted, options);
  const std::size_t header = sheet.find_header(wanted);
  std::vector<std::size_t> observed;
  for (const std::string& heading : headings) observed.push_back(sheet.column(heading));
  const std::size_t time =
      options.time ? sheet.column(*options.time) : default_time_column(sheet, header, observed);
  const std::vector<std::size_t> rows = timed_rows(sheet, time, observed);
  if (rows.empty()) {
    throw ModelError(Code::DataLayout, sheet.span(header, 0), "there are no rows of data under this header",
                     "check that this is the data file");
  }

  TimeSeries series;
  series.source = sheet.source();
  const std::vector<double> times = read_times(sheet, cells_of_column(rows, time), series);
  if (options.origin) {
    series.origin = 0;
    const std::optional<double> origin = series.time_of(*options.origin);
    if (!origin) {
      throw ModelError(Code::AmbiguousData, sheet.span(rows[0], time),
                       fmt::format("the origin `{:.60}` is not a clear {}, as the times here are",
                                   *options.origin, series.has_dates ? "date" : "number"),
                       "write it as " + options.refer_to("origin", series.has_dates ? "2020-03-25" : "1990"));
    }
    series.origin = *origin;
  }
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return times[k]; });
  for (const std::size_t k : order) {
    series.times.push_back(times[k] - series.origin);
    series.time_cells.push_back(sheet.span(rows[k], time));
  }
  for (const std::size_t column : observed) {
    const std::vector<double> values = read_numbers(sheet, cells_of_column(rows, column), series.warnings);
    TimeSeries::Column& sorted = series.columns.emplace_back();
    sorted.heading = sheet.text(header, column);
    for (const std::size_t k : order) {
      sorted.values.push_back(values[k]);
      sorted.cells.push_back(sheet.span(rows[k], column));
    }
  }
  return series;
}

}  // namespace fmodc
