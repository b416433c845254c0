#include "data/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/mention.hpp"

namespace fmodc {

std::optional<std::string> DataOptions::set(std::string_view name, const std::string& value) {
  std::string word = value;
  std::ranges::replace(word, '_', '-');
  if (name == "encoding") {
    encoding = value;
  } else if (name == "time") {
    time = value;
  } else if (name == "origin") {
    origin = value;
  } else if (name == "decimal") {
    if (word == "point" || word == ".") decimal = DecimalMark::Point;
    if (word == "comma" || word == ",") decimal = DecimalMark::Comma;
    if (!decimal) return "the decimal mark is `point` or `comma`";
  } else if (name == "dates") {
    if (word == "day-first") dates = DateOrder::DayFirst;
    if (word == "month-first") dates = DateOrder::MonthFirst;
    if (word == "year-first") dates = DateOrder::YearFirst;
    if (!dates) return "dates are `day-first`, `month-first` or `year-first`";
  } else {
    return "the options are time, origin, dates, decimal and encoding";
  }
  return std::nullopt;
}

std::string DataOptions::refer_to(std::string_view name, std::string_view value) const {
  if (in_model) return fmt::format("`{} = \"{}\"`", name, value);
  const std::map<std::string_view, Option> options = {{"encoding", Option::Encoding},
                                                      {"time", Option::TimeColumn},
                                                      {"origin", Option::Origin},
                                                      {"decimal", Option::DecimalMark},
                                                      {"dates", Option::DateOrder}};
  return mention(options.at(name), value);
}

}  // namespace fmodc
