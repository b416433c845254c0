#include "runtime/fit/observations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/console.hpp"
#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "data/dates.hpp"
#include "data/numbers.hpp"

#include "base/limits.hpp"
#include "base/unicode.hpp"

namespace fmodc::cli {
namespace {

// The first `=` that is not part of a comparison.
std::size_t lone_equals(const std::string& text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] == '=' && text[at + 1] != '=' &&
        std::string_view("<>!=").find(text[at - 1]) == std::string::npos)
      return at;
  }
  return std::string::npos;
}

std::string unquoted(std::string text) {
  text.erase(text.find_last_not_of(' ') + 1).erase(0, text.find_first_not_of(' '));
  return text.size() > 1 && text.starts_with('"') && text.ends_with('"') ? text.substr(1, text.size() - 2)
                                                                         : text;
}

DataOptions data_options(const Arguments& arguments) {
  DataOptions options;
  for (const auto& [name, value] : arguments.data_options) {
    if (const std::optional<std::string> fault = options.set(name, value))
      throw UsageError(fmt::format("cannot read --{} {}", name, value), *fault);
  }
  return options;
}

// A date, or a number in the units of the file. Among dates, a number is a time of the model.
double time_in(const TimeSeries& file, std::string_view flag, const std::string& text) {
  if (const std::optional<double> time = file.time_of(text)) return *time;
  if (file.has_dates && !is_date(text) && is_number(text)) return parse_number(flag, text);
  throw UsageError(
      fmt::format("{} needs a clear {}, but has `{}`", flag, file.has_dates ? "date" : "number", text),
      file.has_dates ? "write it as 2020-03-25" : "the times in this file are numbers");
}

bool uses_increase(const Model& model, std::size_t series) {
  return std::ranges::any_of(model.graph.reachable(model.observed[series]), [&](NodeId id) {
    return model.graph[id].op == Op::State && model.graph[id].index >= model.compartments.size();
  });
}

// The median gap between different times.
double usual_gap(std::vector<double> times) {
  times.erase(std::unique(times.begin(), times.end()), times.end());
  std::vector<double> gaps;
  for (std::size_t k = 1; k < times.size(); ++k) gaps.push_back(times[k] - times[k - 1]);
  std::ranges::sort(gaps);
  return gaps.empty() ? 1 : gaps[gaps.size() / 2];
}

class PointChooser {
 public:
  PointChooser(const Arguments& arguments, const Model& model, FitData& data)
      : arguments_(arguments),
        model_(model),
        data_(data),
        file_(data.file),
        start_(model.time ? value_at(model.graph, model.time->start.node, {}) : 0),
        from_(arguments.from ? time_in(file_, "--from", *arguments.from) : file_.times.front()),
        until_(arguments.until ? time_in(file_, "--until", *arguments.until) : file_.times.back()),
        gap_(usual_gap(file_.times)) {}

  void check_clock() {
    const bool has_origin = arguments_.data_options.contains("origin");
    if (from_ < start_ && !has_origin) {
      throw ModelError(Code::UnfitData, file_.time_cells.front(),
                       fmt::format("the data begin at t = {}, before the model starts at {}", from_, start_),
                       "move the data with --origin, or leave out the early rows with --from");
    }
    if (from_ < start_)
      print_note(fmt::format("the rows before the model's start, t = {}, are left out", start_));
    const double first = file_.times.front();
    const bool in_run = model_.time && first <= value_at(model_.graph, model_.time->end.node, {});
    if (!has_origin && !in_run && first - start_ > 10 * (file_.times.back() - first + gap_)) {
      throw ModelError(
          Code::AmbiguousData, file_.time_cells.front(),
          fmt::format("the times begin at {}, so long after the model's start at {} that they may be "
                      "years or a spreadsheet's dates",
                      first, start_),
          fmt::format("give --origin {} to count from the first row, or --origin 0 to take them as they are",
                      first));
    }
    if (file_.has_dates && !has_origin && from_ > 0) {
      print_note(fmt::format(
          "t = 0 is the file's first date, {}; to start the model with the window, add --origin {}",
          iso_date(file_.origin), iso_date(file_.origin + from_)));
    }
    for (const std::shared_ptr<const Series>& series : model_.graph.series()) {
      if (!file_.has_dates || series->origin.value_or(file_.origin) == file_.origin) continue;
      throw ModelError(Code::AmbiguousData, series->span,
                       fmt::format("this series counts days from {}, but the data count from {}",
                                   iso_date(*series->origin), iso_date(file_.origin)),
                       fmt::format("give --origin {}, or add `origin = \"{}\"` to the series",
                                   iso_date(*series->origin), iso_date(file_.origin)));
    }
    const std::string unit = fold_case(model_.time_unit);
    for (const std::string_view other : {"hour", "week", "month", "year"}) {
      if (!file_.has_dates || !unit.starts_with(other)) continue;
      data_.warnings.emplace_back(
          Code::AssumedReading, file_.time_cells.front(),
          fmt::format("dates are counted in days, but the model's time is in {}", model_.time_unit),
          "give the rates per day, or name a column of numbers with --time");
    }
  }

  void add_series(std::size_t series, bool counts) {
    const TimeSeries::Column& column = file_.columns[series];
    const bool rises = uses_increase(model_, series);
    const std::size_t first_point = data_.points.size();
    std::optional<std::size_t> previous;  // The last row of an earlier time.
    for (std::size_t row = 0, passed = 0; row < file_.times.size(); ++row) {
      const bool cumulative = data_.observations[series].of_rises;
      for (; file_.times[passed] < file_.times[row]; ++passed) {
        // A total that is missing for a day is made up in the next rise.
        if (!cumulative || !rises || !std::isnan(column.values[passed])) previous = passed;
      }
      DataPoint point{series, file_.times[row], file_.times[row], column.values[row]};
      if (cumulative) point.value -= previous ? column.values[*previous] : std::nan("");
      if (rises) point.before = previous ? file_.times[*previous] : start_;
      // The first row has no row before it. The start serves if it is one usual gap earlier.
      const bool unbounded = rises && !previous && std::abs(point.time - start_ - gap_) > 1e-6 * gap_;
      if (std::isnan(point.value) || unbounded || point.before < start_ || point.time < from_ ||
          point.time > until_)
        continue;
      if (std::abs(point.value) > 1e100 || (counts && point.value < 0)) {
        throw ModelError(
            Code::UnfitData, column.cells[row],
            fmt::format("row {} of `{}` gives {}, which {}", column.cells[row].line(), column.heading,
                        point.value, counts ? "cannot be a count" : "passes the limit of 1e100"),
            "correct the cell or leave it blank");
      }
      data_.points.push_back(point);
    }
    if (data_.points.size() == first_point || data_.points.back().time <= start_) {
      throw ModelError(Code::UnfitData, column.cells.front(),
                       fmt::format("`{}` has no values to fit after the model's start", column.heading),
                       "check the column, and the window of --from and --until");
    }
    add_rows(std::span(data_.points).subspan(first_point), rises);
  }

 private:
  void add_rows(std::span<const DataPoint> points, bool rises) {
    const std::size_t first_row = data_.rows.size();
    data_.rows.insert(data_.rows.end(), points.begin(), points.end());
    const DataPoint last = points.back();
    double end = last.time;
    if (arguments_.to)
      end = file_.has_dates ? time_in(file_, "--to", *arguments_.to) : parse_number("--to", *arguments_.to);
    if (end < last.time) {
      throw UsageError(
          fmt::format("--to ends the forecast at t = {}, before the last value at {}", end, last.time),
          "give a later time, or fit fewer rows with --until");
    }
    const double steps = (end - last.time) / gap_;
    if (steps > limits::kForecastRows)
      throw UsageError(fmt::format("the forecast passes the limit of {} rows", limits::kForecastRows),
                       "give an earlier --to");
    // A rise over part of a period could not be compared with the others.
    for (int k = 1; k < (rises ? steps + 1e-9 : steps + 1 - 1e-9); ++k) {
      const double time = std::min(last.time + k * gap_, end);
      data_.rows.push_back({last.series, time, rises ? time - gap_ : time, std::nan("")});
    }
    if (rises) {
      data_.curve.insert(data_.curve.end(), data_.rows.begin() + static_cast<std::ptrdiff_t>(first_row),
                         data_.rows.end());
      return;
    }
    constexpr int kIntervals = 400;
    for (int k = 0; k <= kIntervals; ++k) {
      const double time = std::lerp(points.front().time, end, k / double{kIntervals});
      data_.curve.push_back({last.series, time, time, std::nan("")});
    }
  }

  const Arguments& arguments_;
  const Model& model_;
  FitData& data_;
  const TimeSeries& file_;
  double start_, from_, until_, gap_;
};

}  // namespace

std::vector<Observation> observations_of(const Arguments& arguments) {
  std::vector<Observation> observations;
  for (const std::string& text : arguments.observe) {
    const std::size_t equals = lone_equals(text);
    Observation& one = observations.emplace_back();
    one.expression = unquoted(text.substr(0, equals));
    one.heading = one.column =
        equals == std::string::npos ? one.expression : unquoted(text.substr(equals + 1));
    constexpr std::string_view kIncrease = "increase(";
    one.of_rises = one.column.starts_with(kIncrease) && one.column.ends_with(')');
    if (one.of_rises)
      one.heading = unquoted(one.column.substr(kIncrease.size(), one.column.size() - kIncrease.size() - 1));
    if (one.heading.empty())
      throw UsageError(fmt::format("--observe {} names no column", text), "write it as --observe 'I=cases'");
  }
  if (observations.empty())
    throw UsageError("a fit needs something to compare with the data",
                     "add, for example, --observe 'I=cases'");
  return observations;
}

FitData read_fit_data(const Arguments& arguments, const Model& model, Likelihood likelihood) {
  FitData data;
  data.observations = observations_of(arguments);
  std::vector<std::string> headings;
  for (const Observation& one : data.observations) headings.push_back(one.heading);
  const DataOptions options = data_options(arguments);
  const InputFile input = read_input(arguments.data, ".csv");
  data.file = read_time_series(input.name, input.bytes, headings, options);
  data.warnings = data.file.warnings;
  PointChooser chooser(arguments, model, data);
  chooser.check_clock();
  for (std::size_t series = 0; series < headings.size(); ++series)
    chooser.add_series(series, is_for_counts(likelihood));
  return data;
}

}  // namespace fmodc::cli
