#pragma once

// The grammar. Only parser.cpp includes this file, so PEGTL stays out of the other headers.
// One token of look-ahead decides every choice, so an action never has to be undone.

#include <algorithm>
#include <array>
#include <tao/pegtl.hpp>

#include "grammar/tree_builder.hpp"

namespace fmodc::rules {

namespace peg = tao::pegtl;
using peg::at, peg::not_at, peg::one, peg::opt, peg::seq, peg::sor, peg::star;
using ExpressionKind = syntax::Expression::Kind;
using syntax::Statement;

template <std::size_t N>
struct Text {
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): only an array reference deduces a literal's length.
  constexpr Text(const char (&literal)[N]) { std::copy_n(literal, N, bytes.begin()); }
  constexpr std::string_view view() const { return {bytes.data(), N - 1}; }
  std::array<char, N> bytes{};
};

// Rules that act. Each has a static `act`, which Action calls with the matched text.

template <typename Rule>
struct Action : peg::nothing<Rule> {};

template <typename Rule>
requires requires { &Rule::act; }
struct Action<Rule> {
  template <typename Input>
  static void apply(const Input& in, TreeBuilder& builder) {
    Rule::act(builder, in.string_view());
  }
};

template <typename Rule, void (TreeBuilder::*Method)(std::string_view)>
struct On : seq<Rule> {
  static void act(TreeBuilder& builder, std::string_view matched) { (builder.*Method)(matched); }
};

template <ExpressionKind Kind, typename... Rules>
struct Node : seq<On<peg::success, &TreeBuilder::open>, Rules...> {
  static void act(TreeBuilder& builder, std::string_view matched) { builder.close(Kind, matched); }
};

template <Text Expected>
struct Fail : star<peg::any> {
  static void act(TreeBuilder& builder, std::string_view rest) { builder.fail(rest, Expected.view()); }
};

template <typename Rule, Text Expected>
struct Expect : sor<Rule, Fail<Expected>> {};

// Tokens. Each takes the blanks after it.

struct Blanks : star<one<' ', '\n'>> {};
struct Letter : sor<peg::alpha, one<'_'>, peg::not_range<'\0', '\x7F'>> {};
struct WordCharacter : sor<Letter, peg::digit> {};

template <Text Spelling, typename = std::make_index_sequence<Spelling.view().size()>>
struct Spelled;
template <Text Spelling, std::size_t... I>
struct Spelled<Spelling, std::index_sequence<I...>> : peg::string<Spelling.bytes[I]...> {};

template <Text... Spellings>
struct Symbol : seq<sor<Spelled<Spellings>...>, Blanks> {};
template <Text... Spellings>
struct Word : seq<sor<seq<Spelled<Spellings>, not_at<WordCharacter>>...>, Blanks> {};

struct Identifier : seq<Letter, star<WordCharacter>, Blanks> {};
struct Variable : seq<not_at<Word<"if", "then", "else", "and", "or", "not", "in", "for">>, Identifier> {};
struct Digits : seq<peg::digit, star<opt<one<'_'>>, peg::digit>> {};
struct Point : seq<one<'.'>, not_at<one<'.'>>> {};
struct Mantissa : sor<seq<Digits, opt<Point, opt<Digits>>>, seq<one<'.'>, Digits>> {};
struct Number : seq<Mantissa, opt<one<'e', 'E'>, opt<one<'+', '-'>>, Digits>, not_at<Point>, Blanks> {};
struct Quoted : seq<one<'"'>, star<one<CleanText::kQuoted>>, opt<one<'"'>>, Blanks> {};
struct Quotation : On<Quoted, &TreeBuilder::quotation> {};
struct Equals : seq<not_at<Spelled<"==">>, Symbol<"=">> {};
struct Comma : Symbol<","> {};

template <Text Spelling, Text Expected>
struct Needs : Expect<Symbol<Spelling>, Expected> {};

// Expressions, from the tightest binding to the loosest.

struct Expression;
struct Signed;
struct Negation;
struct Sum;

template <typename Joiner, typename Operand>
struct Link : On<seq<On<Joiner, &TreeBuilder::joiner>, Operand>, &TreeBuilder::joined> {};
template <typename Operand, typename Joiner>
struct Chain : Node<ExpressionKind::Chain, Operand, star<Link<Joiner, Operand>>> {};
template <ExpressionKind Kind, typename Start, typename... Rest>
struct Prefixed : seq<at<Start>, Node<Kind, Start, Rest...>> {};

struct Loop : Node<ExpressionKind::Loop, Expect<Variable, "a name">, Expect<Word<"in">, "`in`">, Sum,
                   opt<Symbol<"..">, Sum>> {};
struct Loops
    : opt<Word<"for">, Loop, star<sor<Word<"for">, seq<at<Comma, Variable, Word<"in">>, Comma>>, Loop>,
          opt<Prefixed<ExpressionKind::Filter, Word<"if">, Expression>>> {};
struct Operand : sor<Prefixed<ExpressionKind::Option, seq<Identifier, Equals>, Expression>, Expression> {};
struct Call : Prefixed<ExpressionKind::Call, seq<Variable, Symbol<"(">>,
                       opt<not_at<one<')'>>, peg::list<Operand, Comma>, Loops>, Needs<")", "`,` or `)`">> {};
struct Items
    : seq<Expression, star<Comma, not_at<one<']'>>, Expression>, opt<Comma>, Needs<"]", "`,` or `]`">> {};
struct Element : Prefixed<ExpressionKind::Element, seq<Variable, Symbol<"[">>, Items> {};
struct List : Prefixed<ExpressionKind::List, Symbol<"[">, Items> {};
struct Conditional : Prefixed<ExpressionKind::If, Word<"if">, Expression, Expect<Word<"then">, "`then`">,
                              Expression, Expect<Word<"else">, "`else`">, Expression> {};
struct Bracketed : On<seq<Symbol<"(">, Expression, Needs<")", "`)`">>, &TreeBuilder::bracketed> {};
struct Primary : Expect<sor<On<Number, &TreeBuilder::number>, Bracketed, Conditional, Call, Element, List,
                            On<Quoted, &TreeBuilder::text>, On<Variable, &TreeBuilder::variable>>,
                        "a number, a name or `(`"> {};
struct Power : Node<ExpressionKind::Chain, Primary, opt<Link<Symbol<"^", "**">, Signed>>> {};
struct Signed : seq<star<Symbol<"+">>, sor<Prefixed<ExpressionKind::Negate, Symbol<"-">, Signed>, Power>> {};
// Two operands side by side are read as a product, so that the error can show the line with `*` put in.
struct Gap : seq<not_at<Word<"to", "every", "slope">>, not_at<Variable, Equals>,
                 at<sor<Number, Variable, one<'('>>>> {};
struct Product : Chain<Signed, sor<Symbol<"*", "/">, Gap>> {};
struct Sum : Chain<Product, seq<not_at<Spelled<"->">>, Symbol<"+", "-">>> {};
struct Comparison : Chain<Sum, Symbol<"<=", ">=", "==", "!=", "<", ">">> {};
struct Negation : sor<Prefixed<ExpressionKind::Not, Word<"not">, Negation>, Comparison> {};
struct Conjunction : Chain<Negation, Word<"and">> {};
struct Expression : Chain<Conjunction, Word<"or">> {};

// Statements.

template <Statement::Kind Kind, typename Rule>
struct Starts : seq<Rule> {
  static void act(TreeBuilder& builder, std::string_view /*matched*/) { builder.statement().kind = Kind; }
};

template <auto Field, typename Rule = Expression>
struct ValueOf : seq<Rule> {
  static void act(TreeBuilder& builder, std::string_view /*matched*/) {
    builder.statement().*Field = builder.take_expression();
  }
};

template <auto Field, typename Rule = Identifier>
struct NameOf : seq<Rule> {
  static void act(TreeBuilder& builder, std::string_view matched) {
    builder.statement().*Field = builder.name(matched);
  }
};

// A name with any subscripts.
struct Reference : Node<ExpressionKind::Element, Identifier, opt<Symbol<"[">, Items>> {};

template <auto Field>
struct ReferenceOf : seq<at<Identifier>, Reference> {
  static void act(TreeBuilder& builder, std::string_view /*matched*/) {
    builder.statement().*Field = builder.take_reference();
  }
};

using enum Statement::Kind;

struct Subject : Expect<ReferenceOf<&Statement::name>, "a name"> {};
struct PlainSubject : Expect<NameOf<&Statement::name>, "a name"> {};
struct Value : ValueOf<&Statement::value> {};
struct Definition : seq<Expect<Equals, "`=`">, Value> {};
// A missing value has an error of its own, later.
struct OptionalDefinition : sor<at<sor<peg::eof, one<'"'>, Word<"in", "for">>>, Definition> {};
struct Repeats : On<Loops, &TreeBuilder::loops> {};
struct Described : seq<Repeats, opt<Quotation>, Repeats> {};
template <Text Expected>
struct Names
    : peg::list<Expect<On<seq<at<Identifier>, Reference>, &TreeBuilder::listed_name>, Expected>, Comma> {};
struct Compartments : Names<"a compartment's name"> {};
struct Label : On<seq<at<Identifier>, Reference>, &TreeBuilder::label> {};
struct Setting
    : On<seq<Expect<Label, "a name">, Expect<Equals, "`=`">, Expression, Loops>, &TreeBuilder::assignment> {};
struct Argument : On<seq<opt<at<Identifier, Equals>, Label, Equals>, Expression>, &TreeBuilder::assignment> {
};
struct Range : seq<Word<"in">, Needs<"[", "`[`">, ValueOf<&Statement::low>, Needs<",", "`,`">,
                   ValueOf<&Statement::high>, Needs<"]", "`]`">> {};
struct Route : seq<opt<ReferenceOf<&Statement::name>>, Needs<"->", "`->`">,
                   opt<ReferenceOf<&Statement::target>>, Needs<":", "`:` and a rate">, Value, Repeats> {};
struct Operator
    : seq<PlainSubject,
          opt<Symbol<"(">, opt<not_at<one<')'>>, peg::list<Argument, Comma>>, Needs<")", "`,` or `)`">>,
          opt<Word<"for">, Compartments, Repeats>> {};
struct Primed : seq<Identifier, opt<one<'['>, star<peg::not_one<']'>>, Symbol<"]">>, one<'\''>> {};
struct Members
    : sor<seq<at<star<not_at<Spelled<"..">>, peg::any>, Spelled<"..">>, ValueOf<&Statement::low, Sum>,
              Needs<"..", "`..`">, ValueOf<&Statement::high, Sum>>,
          ValueOf<&Statement::value, sor<List, Node<ExpressionKind::List, peg::list<Expression, Comma>>>>> {};
struct ModelName : seq<peg::plus<sor<WordCharacter, one<'-', '.'>>>, Blanks> {};
struct Which
    : Expect<NameOf<&Statement::name, Word<"disease_free", "endemic">>, "`disease_free` or `endemic`"> {};

struct Claim
    : Expect<sor<seq<Starts<ClaimReproductionNumber, Word<"reproduction_number">>, Definition>,
                 seq<Starts<ClaimEquilibrium, Word<"equilibrium">>, peg::list<Setting, Comma>>,
                 seq<Starts<ClaimJacobian, Word<"jacobian">>, Needs<"(", "`(`">, Subject, Needs<",", "`,`">,
                     Expect<ReferenceOf<&Statement::target>, "a name">, Needs<")", "`)`">, Definition>,
                 seq<Starts<ClaimStable, Word<"stable">>, Which>,
                 seq<Starts<ClaimUnstable, Word<"unstable">>, Which>,
                 seq<Starts<ClaimBound, Word<"bound">>, ValueOf<&Statement::value, Sum>, Needs<"<=", "`<=`">,
                     ValueOf<&Statement::high, Sum>>,
                 seq<Starts<ClaimLyapunov, Word<"lyapunov">>, Which, Needs<":", "`:`">, Value>>,
             "reproduction_number, equilibrium, jacobian, stable, unstable, bound or lyapunov"> {};

struct AnyStatement
    : sor<seq<Starts<Equation, at<Primed>>, Subject, Symbol<"'">, Definition, Repeats>,
          seq<Starts<Model, Word<"model">>, Expect<NameOf<&Statement::name, ModelName>, "a name">,
              opt<Quotation>>,
          seq<Starts<Parameter, Word<"parameter">>, Subject, OptionalDefinition, Repeats, opt<Range>,
              Described>,
          seq<Starts<Compartment, Word<"compartment">>, Subject, OptionalDefinition,
              opt<Word<"slope">, ValueOf<&Statement::slope>>, Described>,
          seq<Starts<Let, Word<"let">>, Subject, Definition, Described>,
          seq<Starts<Output, Word<"output">>, Subject, Definition, Described>,
          seq<Starts<Input, Word<"input">>, Subject, Definition, Described>,
          seq<Starts<Function, Word<"function">>, PlainSubject, Needs<"(", "`(`">,
              opt<not_at<one<')'>>, Names<"an argument's name">>, Needs<")", "`,` or `)`">, Definition,
              opt<Quotation>>,
          seq<Starts<Use, Word<"use">>,
              Expect<sor<Quotation, NameOf<&Statement::name>>, "a module's name, or a file's in quotes">>,
          seq<Starts<Index, Word<"index">>, PlainSubject, Expect<Equals, "`=`">, Members, opt<Quotation>>,
          seq<Starts<Flow, Word<"flow">>, Route>, seq<Starts<Infection, Word<"infection">>, Route>,
          seq<Starts<Infected, Word<"infected">>, Compartments, Repeats>,
          seq<Starts<Derivative, Word<"derivative">>, Operator>,
          seq<Starts<Scenario, Word<"scenario">>, PlainSubject, Needs<"{", "`{`">,
              star<not_at<sor<one<'}'>, peg::eof>>, Setting, opt<Comma>>, Needs<"}", "`}`">>,
          seq<Starts<Time, Word<"time">>, ValueOf<&Statement::low>, Expect<Word<"to">, "`to`">,
              ValueOf<&Statement::high>, opt<Word<"every">, Value>, opt<Quotation>>,
          seq<Word<"claim">, Claim, Repeats>> {};

template <typename Rule>
struct Whole : seq<Blanks, Rule, Expect<peg::eof, "the end of the statement">> {};

}  // namespace fmodc::rules
