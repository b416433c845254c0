#include "render/page/typeset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/unicode.hpp"

namespace fmodc::render {
namespace {

using Pieces = std::vector<std::string>;

// In bytes of plain text, about what fits on a line. Roots, tall brackets and fractions cannot break across
// lines.
constexpr std::size_t kLongestUnbroken = 150;
constexpr std::size_t kLongestFractionSide = 130;

class Typesetter {
 public:
  explicit Typesetter(const Notation& notation) : n_(notation) {}

  std::string sign(std::string_view text) const { return fill(n_.sign, n_.escape(text)); }
  std::string word(std::string_view text) const { return fill(n_.word, n_.escape(text)); }

  Pieces write(const Math& e) const {
    using enum Math::Kind;
    const std::vector<Math>& x = e.parts;
    switch (e.kind) {
      case Expression: return write(written_out(e));
      case Number: return {number(e.text)};
      case Name: return {name(e.text)};
      case Words: return {word(e.text)};
      case Call: return call(e);
      case Brackets: return bracketed(write(x[0]), e);
      case Negation: return prefixed(sign("−"), write(x[0]));
      case Not: return prefixed(word("not") + std::string(n_.space), write(x[0]));
      case Power:
        return is_long(x[0]) ? suffixed(write(x[0]), fill(n_.superscript, "", whole(x[1])))
                             : Pieces{fill(n_.superscript, join(write(x[0])), whole(x[1]))};
      case Product: return product(e);
      case Chain: return chain(x);
      case Derivative: return {fill(n_.superscript, n_.derivative, whole(x[0])) + whole(x[1])};
      case Primed: return suffixed(write(x[0]), sign("′"));
      case Conditional:
      case Equation: break;
    }
    Pieces all;
    for (std::size_t k = 0; k < x.size(); ++k) {
      const std::string start =
          e.kind == Conditional ? spaced(std::array{"if", "then", "else"}.at(k)) : sign("=");
      append(all, e.kind == Equation && k == 0 ? write(x[k]) : prefixed(start, write(x[k])));
    }
    return all;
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

  static bool is_long(const Math& e) { return plain_text(e).size() > kLongestUnbroken; }

  // Without the brackets that a fraction, a power or a root makes needless.
  std::string whole(const Math& e) const {
    return e.kind == Math::Kind::Brackets ? whole(e.parts[0]) : join(write(e));
  }
  std::string spaced(std::string_view text) const {
    return std::string(n_.space) + word(text) + std::string(n_.space);
  }

  Pieces bracketed(Pieces inside, const Math& e) const {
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

  Pieces call(const Math& e) const {
    const std::vector<Math>& x = e.parts;
    if (e.text == "sqrt" && x.size() == 1 && !is_long(e)) return {fill(n_.root, whole(x[0]))};
    Pieces inside;
    for (const Math& argument : x)
      append(inside, &argument == &x.back() ? write(argument) : suffixed(write(argument), sign(",")));
    if (e.text == "sqrt")
      return suffixed(bracketed(inside, e), fill(n_.superscript, "", fill(n_.number, "1/2")));
    return prefixed(e.text == "gamma" ? name("Gamma") : name(e.text), bracketed(inside, e));
  }

  Pieces chain(const std::vector<Math>& x) const {
    const std::map<std::string, std::string> signs = {
        {"-", "−"}, {"<=", "≤"}, {">=", "≥"}, {"==", "="}, {"!=", "≠"}};
    Pieces all = write(x[0]);
    for (std::size_t k = 1; k < x.size(); ++k) {
      const std::string joiner(x[k].joined_by);
      append(all, prefixed(joiner == "and" || joiner == "or"
                               ? spaced(joiner)
                               : sign(signs.contains(joiner) ? signs.at(joiner) : joiner),
                           write(x[k])));
    }
    return all;
  }

  Pieces factors(const std::vector<const Math*>& list) const {
    Pieces all;
    for (const Math* factor : list) {
      const bool needs_dot = plain_text(*factor).find_first_of("0123456789.-") == 0;
      append(all, all.empty() ? write(*factor)
                              : prefixed(needs_dot ? sign("·") : std::string(n_.space), write(*factor)));
    }
    return all;
  }

  Pieces product(const Math& e) const {
    std::vector<const Math*> top;
    std::vector<const Math*> bottom;
    for (const Math& factor : e.parts) (factor.joined_by == "/" ? bottom : top).push_back(&factor);
    if (bottom.empty()) return factors(top);
    const auto side = [&](const std::vector<const Math*>& list) {
      return list.size() == 1 ? whole(*list[0]) : join(factors(list));
    };
    // From the first factor of a side to its last.
    const auto length = [](const std::vector<const Math*>& list) {
      return plain_text(math_of(Math::Kind::Product, {list.front(), list.back() + 1})).size();
    };
    if (std::max(length(top), length(bottom)) <= kLongestFractionSide)
      return {fill(n_.fraction, side(top), side(bottom))};
    Pieces all = factors(top);
    for (const Math* divisor : bottom) append(all, prefixed(sign("/"), write(*divisor)));
    return all;
  }

  const Notation& n_;
};

}  // namespace

std::vector<std::string> typeset(const Math& math, const Notation& notation) {
  return Typesetter(notation).write(math);
}

}  // namespace fmodc::render
