#include "data/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "base/unicode.hpp"

namespace fmodc {
namespace {

// In English, Portuguese, Spanish, French, German and Italian, without accents.
constexpr std::array<std::string_view, 12> kMonths = {
    " january janeiro enero janvier januar gennaio",
    " february fevereiro febrero fevrier februar febbraio",
    " march marco marzo mars marz mrz",
    " april abril avril aprile",
    " may maio mayo mai maggio",
    " june junho junio juin juni giugno",
    " july julho julio juillet juli luglio",
    " august agosto aout",
    " september setembro septiembre septembre settembre",
    " october outubro octubre octobre oktober ottobre",
    " november novembro noviembre novembre",
    " december dezembro diciembre decembre dezember dicembre"};
constexpr std::string_view kWeekdays = " monday tuesday wednesday thursday friday saturday sunday";
constexpr std::string_view kFillers = " st nd rd th er o of de del t z utc gmt 年 月 日 ";

std::optional<int> month_named(const std::string& word) {
  std::optional<int> found;
  for (std::size_t m = 0; m < kMonths.size() && word.size() >= 3; ++m) {
    if (kMonths.at(m).find(" " + word) == std::string_view::npos) continue;
    if (found) return std::nullopt;
    found = static_cast<int>(m) + 1;
  }
  return found;
}

struct Digits {
  int value = 0;
  std::size_t length = 0;
};

// A date taken apart, before the order of its figures is known.
struct DateParts {
  std::vector<Digits> figures;
  std::optional<int> month;
  bool month_leads = false;
  bool is_week = false;
  double hours = 0;
};

class DateScanner {
 public:
  explicit DateScanner(std::string_view text) : text_(fold_case(text, true)) {}

  std::optional<DateParts> scan() {
    while (at_ < text_.size()) {
      if (is_punctuation()) {
        ++at_;
      } else if (!(is_digit() ? take_figure() : take_word())) {
        return std::nullopt;
      }
    }
    return parts_;
  }

 private:
  char next() const { return at_ < text_.size() ? text_[at_] : ' '; }
  bool is_digit() const { return next() >= '0' && next() <= '9'; }
  bool is_punctuation() const { return std::string_view(" ,./-'").find(next()) != std::string_view::npos; }
  bool skip(char c) { return next() == c && ++at_ > 0; }

  Digits figure() {
    Digits found;
    for (; is_digit(); ++at_)
      found = {found.length < 9 ? found.value * 10 + (next() - '0') : 0, found.length + 1};
    return found;
  }

  bool take_figure() {
    const Digits first = figure();
    if (!skip(':')) {
      parts_.figures.push_back(first);
      return !has_clock_ && first.length < 9;
    }
    const Digits minutes = figure();
    double seconds = skip(':') ? figure().value : 0;
    if (skip('.')) {
      const Digits fraction = figure();
      seconds += fraction.value / std::pow(10.0, fraction.length);
    }
    parts_.hours = first.value + minutes.value / 60.0 + seconds / 3600;
    // The zone is dropped: a daily series stays on whole days across summer time.
    const std::size_t zone = text_.find_first_not_of(' ', at_);
    if (zone < text_.size() && (text_[zone] == '+' || text_[zone] == '-'))
      at_ = std::min(text_.find_first_not_of("0123456789:", zone + 1), text_.size());
    const bool first_clock = !has_clock_;
    has_clock_ = true;
    return first_clock && first.length <= 2 && minutes.length == 2 && minutes.value < 60 && seconds < 61 &&
           parts_.hours <= 24;
  }

  bool take_word() {
    std::string word;
    for (; !is_digit() && !is_punctuation(); ++at_) word += next();
    if (has_clock_ && (word == "am" || word == "pm")) {
      parts_.hours = std::fmod(parts_.hours, 12) + (word == "pm" ? 12 : 0);
      return true;
    }
    if (word == "w") return parts_.is_week = true;
    if (const std::optional<int> month = month_named(word); month && !parts_.month) {
      parts_.month = month;
      parts_.month_leads = parts_.figures.empty();
      return true;
    }
    return kFillers.find(" " + word + " ") != std::string_view::npos ||
           (word.size() >= 3 && kWeekdays.find(" " + word) != std::string_view::npos);
  }

  std::string text_;
  std::size_t at_ = 0;
  bool has_clock_ = false;
  DateParts parts_;
};

std::optional<Date> calendar_date(Digits year, Digits month, Digits day, double hours) {
  namespace time = std::chrono;
  if ((year.length != 2 && year.length != 4) || month.length > 2 || day.length > 2) return std::nullopt;
  const int century = year.value < 50 ? 2000 : 1900;
  const time::year_month_day date(time::year(year.value + (year.length == 2 ? century : 0)),
                                  time::month(static_cast<unsigned>(month.value)),
                                  time::day(static_cast<unsigned>(day.value)));
  if (!date.ok() || date.year() < time::year(1000) || date.year() > time::year(2999)) return std::nullopt;
  return Date{static_cast<double>(time::sys_days(date).time_since_epoch().count()) + hours / 24,
              year.length == 2};
}

// The Monday of an ISO 8601 week. Week 1 holds 4 January, and 1970-01-01 was a Thursday.
std::optional<Date> week_date(const std::vector<Digits>& figures) {
  if (figures.size() != 2 || figures[0].length != 4 || figures[1].value < 1 || figures[1].value > 53)
    return std::nullopt;
  std::optional<Date> date = calendar_date(figures[0], {1, 1}, {4, 1}, 0);
  if (date) date->days = 7 * (std::floor((date->days + 3) / 7) + figures[1].value - 1) - 3;
  return date;
}

}  // namespace

std::optional<Date> read_date(std::string_view text, DateOrder order) {
  const std::optional<DateParts> parts = text.size() < 80 ? DateScanner(text).scan() : std::nullopt;
  if (!parts || parts->figures.empty()) return std::nullopt;
  std::vector<Digits> f = parts->figures;
  if (parts->is_week) return parts->month ? std::nullopt : week_date(f);
  if (f.size() == 1 && f[0].length == 8 && !parts->month)
    f = {{f[0].value / 10000, 4}, {f[0].value / 100 % 100, 2}, {f[0].value % 100, 2}};
  const Digits first_day = {1, 1};
  const auto date = [&](Digits year, Digits month, Digits day) {
    return calendar_date(year, month, day, parts->hours);
  };
  if (parts->month) {
    const Digits month = {*parts->month, 2};
    if (f.size() == 1 && f[0].length == 4) return date(f[0], month, first_day);
    if (f.size() != 2) return std::nullopt;
    const bool open = !parts->month_leads && f[1].length == 2;
    return f[0].length == 4 || (open && order == DateOrder::YearFirst) ? date(f[0], month, f[1])
                                                                       : date(f[1], month, f[0]);
  }
  if (f.size() == 2 && f[0].length == 4) return date(f[0], f[1], first_day);
  if (f.size() == 2 && f[1].length == 4) return date(f[1], f[0], first_day);
  if (f.size() != 3) return std::nullopt;
  if (f[0].length == 4 || order == DateOrder::YearFirst) return date(f[0], f[1], f[2]);
  return order == DateOrder::DayFirst ? date(f[2], f[1], f[0]) : date(f[2], f[0], f[1]);
}

bool is_date(std::string_view text) {
  return read_date(text, DateOrder::DayFirst) || read_date(text, DateOrder::MonthFirst) ||
         read_date(text, DateOrder::YearFirst);
}

std::string iso_date(double days) {
  namespace time = std::chrono;
  const double minutes = std::round(std::clamp(days, -7e5, 2e6) * 1440);
  const double whole = std::floor(minutes / 1440);
  const time::year_month_day date(time::sys_days(time::days(static_cast<int>(whole))));
  const auto minute = static_cast<int>(minutes - whole * 1440);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day())) +
         (minute == 0 ? "" : fmt::format(" {:02}:{:02}", minute / 60, minute % 60));
}

}  // namespace fmodc
