#include "data/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "base/unicode.hpp"
#include "data/dates.hpp"
#include "data/encoding.hpp"
#include "data/numbers.hpp"

namespace fmodc {
namespace {

constexpr std::size_t kRowsSearched = 200;

std::string heading_key(std::string_view heading) {
  std::string key = fold_case(heading);
  std::ranges::replace(key, '_', ' ');
  return key;
}

std::vector<std::string> texts_of(const Source& source, const Record& row) {
  std::vector<std::string> texts;
  for (const Cell cell : row) texts.push_back(cell_text(source, cell));
  return texts;
}

bool has_heading(const std::vector<std::string>& texts, const std::string& heading) {
  return std::ranges::count(texts, heading_key(heading), heading_key) > 0;
}

bool is_value(const std::string& text) { return is_number(text) || is_date(text); }

// A title may hold the same words as the header, but has fewer cells and comes before it.
std::optional<std::size_t> row_with_headings(const Source& source, const std::vector<Record>& rows,
                                             std::span<const std::string> wanted) {
  std::optional<std::size_t> best;
  std::ptrdiff_t most = 0;
  for (std::size_t row = 0; row < std::min(rows.size(), kRowsSearched); ++row) {
    const std::vector<std::string> texts = texts_of(source, rows[row]);
    const std::ptrdiff_t filled = std::ssize(texts) - std::ranges::count(texts, "");
    const auto is_here = [&](const std::string& heading) { return has_heading(texts, heading); };
    if (filled <= most || !std::ranges::all_of(wanted, is_here)) continue;
    best = row;
    most = filled;
  }
  return best;
}

// The separator under which the wanted headings stand in a row, and most rows have several cells. Commas come
// late, since they may also be decimal marks.
char separator_of(const Source& source, std::span<const std::string> wanted) {
  char best = '\n';
  std::pair<bool, bool> best_merit = {false, false};
  for (const char candidate : {'\t', ';', '|', ',', ' '}) {
    const std::vector<Record> rows = split_records(source, candidate, kRowsSearched).rows;
    const std::optional<std::size_t> header = row_with_headings(source, rows, wanted);
    const bool named = !wanted.empty() && header && rows[*header].size() > 1;
    const std::ptrdiff_t split = std::ranges::count_if(rows, [&](const Record& row) {
      return row.size() > 1 && std::ranges::any_of(texts_of(source, row), is_value);
    });
    const std::pair merit = {named, 2 * split >= std::ssize(rows) || (split > 1 && candidate != ' ')};
    if (merit > best_merit) std::tie(best, best_merit) = std::pair(candidate, merit);
  }
  return best;
}

}  // namespace

Sheet::Sheet(const std::string& name, std::string_view bytes, std::span<const std::string> wanted,
             DataOptions options)
    : options_(std::move(options)) {
  DecodedText decoded = decode_data(name, bytes, wanted, options_);
  guessed_code_page_ = std::move(decoded.guessed_code_page);
  source_ = std::make_shared<Source>(name, decoded.utf8);
  separator_ = separator_of(*source_, wanted);
  Records records = split_records(*source_, separator_);
  // NumPy and gnuplot write the header as a comment.
  if (records.last_leading_comment && !row_with_headings(*source_, records.rows, wanted)) {
    std::string text = source_->text();
    text[records.last_leading_comment->begin - 1] = ' ';
    source_ = std::make_shared<Source>(name, text);
    separator_ = separator_of(*source_, wanted);
    records = split_records(*source_, separator_);
  }
  if (const std::optional<Cell> quote = records.unclosed_quote) {
    throw ModelError(Code::DataLayout, {source_.get(), quote->begin, quote->end},
                     "this quotation is never closed", "end the cell with `\"`, or remove this one");
  }
  rows_ = std::move(records.rows);
  if (rows_.empty())
    throw ModelError(Code::DataLayout, {}, fmt::format("`{}` is empty", name),
                     "check that this is the data file");
}

std::string Sheet::text(std::size_t row, std::size_t column) const {
  return column < rows_[row].size() ? cell_text(*source_, rows_[row][column]) : "";
}

Span Sheet::span(std::size_t row, std::size_t column) const {
  const Record& cells = rows_[row];
  return column < cells.size() ? Span{source_.get(), cells[column].begin, cells[column].end}
                               : Span{source_.get(), cells.back().end, cells.back().end};
}

std::string Sheet::place(std::size_t row, std::size_t column) const {
  const std::string heading = header_ ? text(*header_, column) : "";
  return fmt::format("row {}, column {}{}", span(row, 0).line(), column + 1,
                     heading.empty() ? "" : fmt::format(" (`{:.60}`)", heading));
}

std::size_t Sheet::find_header(std::span<const std::string> wanted) {
  header_ = row_with_headings(*source_, rows_, wanted);
  if (!header_) fail_without(wanted);
  check_widths();
  return *header_;
}

void Sheet::fail_without(std::span<const std::string> wanted) const {
  // The header that was meant is the last of the widest rows without values.
  std::optional<std::size_t> likely;
  std::vector<std::string> headings;
  for (std::size_t row = 0; row < std::min(rows_.size(), kRowsSearched); ++row) {
    std::vector<std::string> texts = texts_of(*source_, rows_[row]);
    std::erase(texts, "");
    const bool has_values = std::ranges::any_of(texts, is_value);
    if (has_values && likely && headings.size() > 1) break;
    if (has_values || texts.size() < headings.size()) continue;
    likely = row;
    headings = texts;
  }
  const auto absent =
      std::ranges::find_if(wanted, [&](const auto& one) { return !has_heading(headings, one); });
  const std::string& heading = absent == wanted.end() ? wanted.front() : *absent;
  for (std::string& one : headings) one = fmt::format("{:.60}", one);
  std::string help = likely ? suggest(heading, headings, "the columns are " + list_words(headings))
                            : "put a row with the names of the columns above the values";
  if (!guessed_code_page_.empty()) {
    help += fmt::format("; the file is not Unicode, so its encoding is ambiguous: if it is not {}, give {}",
                        guessed_code_page_, options_.refer_to("encoding", "NAME"));
  }
  throw ModelError(Code::DataLayout, span(likely.value_or(0), 0),
                   fmt::format("there is no column `{:.200}`", heading), help);
}

// A number cut in two by an unquoted comma moves every later cell of its row.
void Sheet::check_widths() const {
  const std::vector<std::size_t> rows = body();
  std::size_t width = rows_[*header_].size();
  while (width > 0 && text(*header_, width - 1).empty()) --width;
  std::map<std::size_t, std::size_t> counts = {{rows_[*header_].size(), 1}};
  for (const std::size_t row : rows) ++counts[rows_[row].size()];
  const std::size_t usual =
      std::ranges::max_element(counts, {}, [](auto entry) { return entry.second; })->first;
  const auto is_digits = [](const std::string& cell) {
    return !cell.empty() && cell.find_first_not_of("0123456789") == std::string::npos;
  };
  for (const std::size_t row : rows) {
    const std::size_t size = rows_[row].size();
    bool overflows = false;
    bool has_values = false;
    for (std::size_t column = 0; column < size && size > width; ++column) {
      const std::string cell = text(row, column);
      has_values = has_values || is_value(cell);
      const bool cut = separator_ == ',' && size > std::max(usual, rows_[*header_].size()) && column > 1 &&
                       is_digits(cell) && is_digits(text(row, column - 1));
      overflows = overflows || cut || (column >= rows_[*header_].size() && !cell.empty());
    }
    if (!overflows || !has_values) continue;
    throw ModelError(
        Code::DataLayout, span(row, width),
        fmt::format("row {} has {} cells, but the header has {}", span(row, 0).line(), size, width),
        "give every column a heading, and put a number or a date that holds the separator in quotes");
  }
}

std::size_t Sheet::column(const std::string& heading) const {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  for (std::size_t column = 0; column < rows_[*header_].size(); ++column) {
    const std::string here = text(*header_, column);
    if (here == normalize_name(heading)) exact.push_back(column);
    if (heading_key(here) == heading_key(heading)) alike.push_back(column);
  }
  const std::vector<std::size_t>& found = exact.empty() ? alike : exact;
  if (found.size() == 1) return found.front();
  throw ModelError(Code::AmbiguousData, span(*header_, found.at(1)),
                   fmt::format("columns {} and {} are both called `{}`", found[0] + 1, found[1] + 1, heading),
                   "rename one of them");
}

std::vector<std::size_t> Sheet::body() const {
  const std::vector<std::string> headings = texts_of(*source_, rows_[*header_]);
  std::vector<std::size_t> rows;
  for (std::size_t row = *header_ + 1; row < rows_.size(); ++row) {
    if (text(row, 0) != headings.front() || texts_of(*source_, rows_[row]) != headings) rows.push_back(row);
  }
  return rows;
}

}  // namespace fmodc
