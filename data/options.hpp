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
  bool in_model = false;  // They are the arguments of `table` or `series`, not options of a command.

  // Sets an option from its name and text. Returns what is wrong with them, if anything.
  std::optional<std::string> set(std::string_view name, const std::string& value);
  // A mention of the option, or the argument as a model has it: `decimal = "comma"`.
  std::string refer_to(std::string_view name, std::string_view value) const;
};

}  // namespace fmodc
