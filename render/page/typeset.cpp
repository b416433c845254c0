#include "render/page/typeset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/unicode.hpp"
#include "grammar/parser.hpp"

namespace fmodc::cli {
namespace {

using syntax::Expression;
using Pieces = std::vector<std::string>;

class Typesetter {
 public:
  explicit Typesetter(const Notation& notation) : n_(notation) {}

  std::string sign(std::string_view text) const { return fill(n_.sign, n_.escape(text)); }
  std::string word(std::string_view text) const { return fill(n_.word, n_.escape(text)); }

  Pieces write(const Expression& e) const {
    const std::vector<Expression>& x = e.operands;
    switch (e.kind) {
      case Expression::Kind::Number: return {number(e.text)};
      case Expression::Kind::Name: return {name(e.text)};
      case Expression::Kind::Call: return call(e);
      case Expression::Kind::Negate: return prefixed(sign("−"), write(x[0]));
      case Expression::Kind::Not: return prefixed(word("not") + std::string(n_.space), write(x[0]));
      case Expression::Kind::If: {
        Pieces all;
        for (std::size_t k = 0; k < 3; ++k)
          append(all, prefixed(spaced(std::array{"if", "then", "else"}[k]), write(x[k])));
        return all;
      }
      case Expression::Kind::Element: return {name(e.span.text())};
      case Expression::Kind::Chain: break;
      default: return {word(e.span.text())};
    }
    if (x.size() == 1) return bracketed(write(x[0]), e);
    if (x[1].joined_by == "^") {
      return is_long(x[0]) ? suffixed(write(x[0]), fill(n_.superscript, "", whole(x[1])))
                           : Pieces{fill(n_.superscript, join(write(x[0])), whole(x[1]))};
    }
    return x[1].joined_by == "*" || x[1].joined_by == "/" || x[1].joined_by.empty() ? product(e) : chain(x);
  }

 private:
  template <typename... Parts>
  static std::string fill(std::string_view pattern, const Parts&... parts) {
    return fmt::format(fmt::runtime(pattern), parts...);
  }
  static std::string join(const Pieces& pieces) { return fmt::format("{}", fmt::join(pieces, "")); }
  static void append(Pieces& all, const Pieces& more) { all.insert(all.end(), more.begin(), more.end()); }
  static Pieces prefixed(const std::string& start, Pieces pieces) {
    pieces.front().insert(0, start);
    return pieces;
  }
  static Pieces suffixed(Pieces pieces, const std::string& end) {
    pieces.back() += end;
    return pieces;
  }

  // Too long for a fraction, a root or tall brackets, none of which can break across lines.
  static bool is_long(const Expression& e) { return e.span.end - e.span.begin > 150; }

  // Without the brackets that a fraction, a power or a root makes needless.
  std::string whole(const Expression& e) const {
    return e.kind == Expression::Kind::Chain && e.operands.size() == 1 ? whole(e.operands[0])
                                                                       : join(write(e));
  }
  std::string spaced(std::string_view text) const {
    return std::string(n_.space) + word(text) + std::string(n_.space);
  }

  Pieces bracketed(Pieces inside, const Expression& e) const {
    return is_long(e) ? prefixed(sign("("), suffixed(std::move(inside), sign(")")))
                      : Pieces{fill(n_.brackets, join(inside))};
  }

  std::string number(const std::string& digits) const {
    const std::size_t mark = digits.find_first_of("eE");
    if (mark == std::string::npos) return fill(n_.number, digits);
    const int exponent = std::stoi(digits.substr(mark + 1));
    return fill(n_.number, digits.substr(0, mark)) + sign("×") +
           fill(n_.superscript, fill(n_.number, 10),
                (exponent < 0 ? sign("−") : "") + fill(n_.number, std::abs(exponent)));
  }

  std::string name(const std::string& text) const {
    const auto part = [&](const std::string& run) {
      if (run.find_first_not_of("0123456789,") == std::string::npos) return fill(n_.number, run);
      return character_count(run) == 1 ? fill(n_.letter, n_.escape(run)) : word(run);
    };
    const Label label = symbol_label(text);
    return label.runs.size() == 1 ? part(label.runs[0].text)
                                  : fill(n_.subscript, part(label.runs[0].text), part(label.runs[1].text));
  }

  Pieces call(const Expression& e) const {
    const std::vector<Expression>& x = e.operands;
    if (e.text == "derivative" && x.size() == 2)
      return {fill(n_.superscript, n_.derivative, whole(x[0])) + whole(x[1])};
    if (e.text == "sqrt" && x.size() == 1 && !is_long(e)) return {fill(n_.root, whole(x[0]))};
    Pieces inside;
    for (const Expression& argument : x)
      append(inside, &argument == &x.back() ? write(argument) : suffixed(write(argument), sign(",")));
    if (e.text == "sqrt")
      return suffixed(bracketed(inside, e), fill(n_.superscript, "", fill(n_.number, "1/2")));
    return prefixed(e.text == "gamma" ? name("Gamma") : name(e.text), bracketed(inside, e));
  }

  Pieces chain(const std::vector<Expression>& x) const {
    const std::map<std::string, std::string> signs = {
        {"-", "−"}, {"<=", "≤"}, {">=", "≥"}, {"==", "="}, {"!=", "≠"}};
    Pieces all = write(x[0]);
    for (std::size_t k = 1; k < x.size(); ++k) {
      const std::string& joiner = x[k].joined_by;
      append(all, prefixed(joiner == "and" || joiner == "or"
                               ? spaced(joiner)
                               : sign(signs.contains(joiner) ? signs.at(joiner) : joiner),
                           write(x[k])));
    }
    return all;
  }

  Pieces factors(const std::vector<const Expression*>& list) const {
    Pieces all;
    for (const Expression* factor : list) {
      const bool needs_dot = factor->span.text().find_first_of("0123456789.-") == 0;
      append(all, all.empty() ? write(*factor)
                              : prefixed(needs_dot ? sign("·") : std::string(n_.space), write(*factor)));
    }
    return all;
  }

  Pieces product(const Expression& e) const {
    std::vector<const Expression*> top;
    std::vector<const Expression*> bottom;
    for (const Expression& factor : e.operands) (factor.joined_by == "/" ? bottom : top).push_back(&factor);
    if (bottom.empty()) return factors(top);
    const auto side = [&](const std::vector<const Expression*>& list) {
      return list.size() == 1 ? whole(*list[0]) : join(factors(list));
    };
    const auto length = [](const std::vector<const Expression*>& list) {
      return list.back()->span.end - list.front()->span.begin;
    };
    if (std::max(length(top), length(bottom)) <= 130) return {fill(n_.fraction, side(top), side(bottom))};
    Pieces all = factors(top);
    for (const Expression* divisor : bottom) append(all, prefixed(sign("/"), write(*divisor)));
    return all;
  }

  const Notation& n_;
};

}  // namespace

std::vector<std::string> typeset(const std::string& formulas, const Notation& notation) {
  const Typesetter setter(notation);
  Pieces all;
  for (std::size_t begin = 0, end = 0; begin <= formulas.size(); begin = end + 3) {
    end = std::min(formulas.find(" = ", begin), formulas.size());
    const std::string part = formulas.substr(begin, end - begin);
    const bool primed = part.ends_with('\'');
    const Source source("", part.substr(0, part.size() - (primed ? 1 : 0)));
    Pieces pieces;
    try {
      pieces = setter.write(parse_expression(source));
    } catch (const ModelError&) {
      pieces = {setter.word(source.text())};
    }
    if (primed) pieces.back() += setter.sign("′");
    if (begin > 0) pieces.front().insert(0, setter.sign("="));
    all.insert(all.end(), pieces.begin(), pieces.end());
  }
  return all;
}

}  // namespace fmodc::cli
