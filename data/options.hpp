#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fmodc {

enum class DecimalMark { Point, Comma };
enum class DateOrder { DayFirst, MonthFirst, YearFirst };

// What a data file may leave ambiguous. Each is found from the file itself where that is possible.
struct DataOptions {
  std::optional<std::string> encoding;
  std::optional<DecimalMark> decimal;
  std::optional<DateOrder> dates;
  std::optional<std::string> time;    // The heading of the times; otherwise the first column.
  std::optional<std::string> origin;  // The date or the number that is t = 0.
  bool are_flags = true;              // Otherwise they are the arguments of `table` or `series`.

  // Sets an option from its name and text. Returns what is wrong with them, if anything.
  std::optional<std::string> set(std::string_view name, const std::string& value);
  // An option as the user would write it: `--decimal comma` or `decimal = "comma"`.
  std::string spell(std::string_view name, std::string_view value) const;
};

}  // namespace fmodc
