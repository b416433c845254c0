#include "compiler/implicit_products.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fmodc {
namespace {

using syntax::Expression;

// A line that is cut short could be copied as it stands, so a longer one is not shown.
constexpr std::size_t kLongestMendedLine = 300;

bool is_power(const Expression& expression) {
  return expression.kind == Expression::Kind::Chain && expression.operands.size() == 2 &&
         expression.operands[1].joined_by == "^";
}

constexpr std::string_view kExponentDoubt =
    "put `*` between the factors, and brackets round the whole exponent, so that it is clear where that ends";

// The exponent at its end, if a following factor could belong to that, as in 2^k t. That of x² is closed.
const Expression* open_exponent_of(const Expression& expression) {
  if (expression.kind == Expression::Kind::Negate) return open_exponent_of(expression.operands[0]);
  if (!is_power(expression)) return nullptr;
  const std::string text = expression.span.text();
  const bool open = !text.ends_with(')') && text.find_first_of("^*") != std::string::npos;
  return open ? &expression.operands[1] : nullptr;
}

bool starts_with_digit(const Expression& expression) {
  return expression.span.text().find_first_of("0123456789.") == 0;
}

}  // namespace

void ImplicitProducts::add_gap(const Expression& left, const Expression& right) {
  if (left.span.source != right.span.source) return;
  Gap gap{{left.span.source, left.span.end, right.span.begin}};
  if (starts_with_digit(right)) {
    gap.doubt =
        left.kind == Expression::Kind::Number
            ? "group the digits of one number with `_`, as in 1_000_000; between two numbers put an operator "
              "or a comma"
            : "put the operator that is meant before this number, such as `*` or `^`, or join it to the name";
  }
  if (gap.span.line() != right.span.line())
    gap.doubt =
        "the statement goes on in the next line, so end this one with the operator or the comma that is "
        "meant";
  if (const Expression* exponent = open_exponent_of(left)) {
    gap.after_exponent = true;
    if (exponent->kind != Expression::Kind::Number) gap.doubt = kExponentDoubt;
  }
  gaps_.push_back(gap);
}

void ImplicitProducts::add_call(const Expression& call) {
  const std::string& text = call.span.source->text();
  const std::size_t bracket = std::min(text.find('(', call.span.begin), text.size());
  gaps_.push_back({{call.span.source, text.find_last_not_of(" \t", bracket - 1) + 1, bracket}, &call});
}

// Whether the operand, outside any bracket, is more than one factor.
bool ImplicitProducts::ends_in_gap(const Expression& operand) const {
  if (operand.kind == Expression::Kind::Negate || is_power(operand))
    return std::ranges::any_of(operand.operands, [&](const Expression& part) { return ends_in_gap(part); });
  return operand.kind == Expression::Kind::Call && std::ranges::count(gaps_, &operand, &Gap::call) > 0;
}

void ImplicitProducts::close(std::span<const Expression> operands) {
  for (std::size_t first = 1; first < operands.size() && !gaps_.empty(); ++first) {
    const Span& begin = operands[first].span;
    if (operands[first].joined_by == "^" && ends_in_gap(operands[first])) {
      for (Gap& gap : gaps_) {
        if (gap.span.begin > begin.begin && gap.span.end < begin.end) gap.doubt = kExponentDoubt;
      }
    }
    if (operands[first].joined_by != "/") continue;
    std::size_t last = first;
    while (last + 1 < operands.size() && operands[last + 1].joined_by.empty()) ++last;
    if (last > first || ends_in_gap(operands[first]))
      divisors_.push_back({begin.source, begin.begin, operands[last].span.end});
  }
}

std::string ImplicitProducts::help_for(std::span<const Gap> line) const {
  const Source& source = *line.front().span.source;
  const std::size_t start = source.line_start(line.front().span.line());
  std::string mended(source.line_text(line.front().span.line()));
  const std::size_t end = start + mended.size();
  std::vector<std::pair<Span, std::string_view>> edits;
  bool divides = false;
  bool whole = true;
  for (const Span& divisor : divisors_) {
    if (divisor.source != &source || divisor.end <= start || divisor.begin >= end) continue;
    divides = true;
    whole = whole && divisor.begin >= start && divisor.end <= end;
    edits.insert(edits.end(), {{{&source, divisor.begin, divisor.begin}, "("},
                               {{&source, divisor.end, divisor.end}, ")"}});
  }
  for (const Gap& gap : line) {
    if (!gap.doubt.empty()) return std::string(gap.doubt);
    whole = whole && gap.span.begin <= gap.span.end && gap.span.end <= end;
    edits.emplace_back(gap.span, " * ");
  }
  if (!whole || mended.size() > kLongestMendedLine)
    return "put `*` between the factors, and brackets round a divisor or an exponent that has several";
  // From the end, so that no edit moves another. At one place, a `*` ends up after a closing bracket.
  std::ranges::sort(edits, std::greater<>(),
                    [](const auto& edit) { return std::pair(edit.first.begin, edit.second == " * "); });
  for (const auto& [span, text] : edits) mended.replace(span.begin - start, span.end - span.begin, text);
  mended.erase(0, mended.find_first_not_of(" \t"));
  std::string help = fmt::format("write `{}`", mended);
  if (divides) help += "; a factor that is not meant to divide goes before the `/`";
  if (std::ranges::any_of(line, &Gap::after_exponent))
    help += "; but if the exponent has several factors, put them all in brackets";
  return help;
}

Diagnostics ImplicitProducts::take() {
  // The body of a function is met once for each call.
  const auto place = [](const Span& span) { return std::tuple(span.source->name(), span.begin, span.end); };
  const auto sort_unique = [](auto& items, auto key) {
    std::ranges::sort(items, {}, key);
    items.erase(std::unique(items.begin(), items.end(),
                            [&](const auto& a, const auto& b) { return key(a) == key(b); }),
                items.end());
  };
  sort_unique(gaps_, [&](const Gap& gap) { return place(gap.span); });
  sort_unique(divisors_, place);
  Diagnostics found;
  for (auto first = gaps_.begin(); first != gaps_.end();) {
    const auto last = std::find_if(first, gaps_.end(), [&](const Gap& gap) {
      return gap.span.source != first->span.source || gap.span.line() != first->span.line();
    });
    const auto doubtful = std::find_if(first, last, [](const Gap& gap) { return !gap.doubt.empty(); });
    found.emplace_back(Code::ImplicitProduct, (doubtful != last ? doubtful : first)->span,
                       doubtful != last ? "an operator is missing here" : "a product needs `*`",
                       help_for({first, last}));
    first = last;
  }
  gaps_.clear();
  divisors_.clear();
  return found;
}

}  // namespace fmodc
