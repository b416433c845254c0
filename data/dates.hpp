#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "data/options.hpp"

namespace fmodc {

struct Date {
  double days = 0;          // Since 1970-01-01, with the time of day as a fraction.
  bool short_year = false;  // The year had two digits, and was taken to be from 1950 to 2049.
};

// `order` matters only where the text leaves it open, as in 03/04/2020.
std::optional<Date> read_date(std::string_view text, DateOrder order);

// Under any order.
bool is_date(std::string_view text);

// As 2020-03-04, with the time of day unless that is midnight.
std::string iso_date(double days);

}  // namespace fmodc
