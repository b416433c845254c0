#include "importer/mathml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "compiler/operations.hpp"

namespace fmodc::sbml {
namespace {

struct Spelling {
  ASTNodeType_t type;
  std::string_view name;
  std::string_view body = {};  // For a function that the language lacks, in terms of x and y.
  std::size_t arity = 1;
};

// The formulae hold at the ends of their domains, and lose no digits at large, small or negative arguments.
constexpr auto kFunctions = std::to_array<Spelling>({
    {AST_FUNCTION_ABS, "abs"},
    {AST_FUNCTION_CEILING, "ceil"},
    {AST_FUNCTION_FLOOR, "floor"},
    {AST_FUNCTION_EXP, "exp"},
    {AST_FUNCTION_LN, "log"},
    {AST_FUNCTION_SIN, "sin"},
    {AST_FUNCTION_COS, "cos"},
    {AST_FUNCTION_TAN, "tan"},
    {AST_FUNCTION_SINH, "sinh"},
    {AST_FUNCTION_COSH, "cosh"},
    {AST_FUNCTION_TANH, "tanh"},
    {AST_FUNCTION_ARCTAN, "atan"},
    {AST_FUNCTION_SEC, "sec", "1 / cos(x)"},
    {AST_FUNCTION_CSC, "csc", "1 / sin(x)"},
    {AST_FUNCTION_COT, "cot", "1 / tan(x)"},
    {AST_FUNCTION_SECH, "sech", "1 / cosh(x)"},
    {AST_FUNCTION_CSCH, "csch", "1 / sinh(x)"},
    {AST_FUNCTION_COTH, "coth", "1 / tanh(x)"},
    {AST_FUNCTION_ARCSIN, "arcsin", "2 * atan(x / (1 + sqrt(1 - x^2)))"},
    {AST_FUNCTION_ARCCOS, "arccos", "2 * atan(sqrt((1 - x) / (1 + x)))"},
    {AST_FUNCTION_ARCSEC, "arcsec", "2 * atan(sqrt((1 - x) / (-1 - x)))"},
    {AST_FUNCTION_ARCCSC, "arccsc", "2 * atan(1 / (x * (1 + sqrt(1 - 1 / x^2))))"},
    {AST_FUNCTION_ARCCOT, "arccot", "atan(1 / x)"},
    {AST_FUNCTION_ARCSINH, "arcsinh",
     "if abs(x) < 1 then log(1 + x * (1 + x / (1 + sqrt(1 + x * x)))) else x / abs(x) * (log(abs(x)) + log(1 "
     "+ "
     "sqrt(1 + 1 / x / x)))"},
    {AST_FUNCTION_ARCCOSH, "arccosh", "log(x + sqrt(x - 1) * sqrt(x + 1))"},
    {AST_FUNCTION_ARCTANH, "arctanh", "(log(1 + x) - log(1 - x)) / 2"},
    {AST_FUNCTION_ARCSECH, "arcsech", "log((1 + sqrt(1 - x^2)) / x)"},
    {AST_FUNCTION_ARCCSCH, "arccsch",
     "if abs(x) > 1 then log(1 + (1 + 1 / (x * (1 + sqrt(1 + 1 / x / x)))) / x) else x / abs(x) * (log(1 + "
     "sqrt(1 + x * x)) - log(abs(x)))"},
    {AST_FUNCTION_ARCCOTH, "arccoth", "(log(1 + 1 / x) - log(1 - 1 / x)) / 2"},
    {AST_FUNCTION_FACTORIAL, "factorial", "gamma(x + 1)"},
    {AST_FUNCTION_QUOTIENT, "quotient", "if x / y < 0 then ceil(x / y) else floor(x / y)", 2},
    {AST_FUNCTION_REM, "rem", "x - y * (if x / y < 0 then ceil(x / y) else floor(x / y))", 2},
    {AST_LOGICAL_IMPLIES, "implies", "not x or y", 2},
});

constexpr auto kRelations = std::to_array<Spelling>({
    {AST_RELATIONAL_EQ, "=="},
    {AST_RELATIONAL_NEQ, "!="},
    {AST_RELATIONAL_LT, "<"},
    {AST_RELATIONAL_LEQ, "<="},
    {AST_RELATIONAL_GT, ">"},
    {AST_RELATIONAL_GEQ, ">="},
});

std::set<std::string> built_in_functions() {
  std::set<std::string> names = {"sum", "table", "series", "eq", "increase"};
  for (const Operation& row : operations()) names.emplace(row.spelling);
  return names;
}

Formula folded(const std::vector<Formula>& operands, std::string_view sign, double if_none) {
  Formula result = operands.empty() ? number(if_none) : operands.front();
  for (std::size_t k = 1; k < operands.size(); ++k) result = join(result, sign, operands[k]);
  return result;
}

Formula as_truth(const Formula& x) {
  const bool is_truth = x.binding >= Formula::Binding::Or && x.binding <= Formula::Binding::Comparison;
  return is_truth ? x : join(x, "!=", number(0));
}

// Without `otherwise`, the value is undefined where no piece applies.
Formula piecewise(const std::vector<Formula>& x) {
  std::vector<Case> cases;
  for (std::size_t piece = 0; piece < x.size() / 2; ++piece)
    cases.push_back({x[2 * piece + 1], x[2 * piece]});
  return first_case(cases, x.size() % 2 == 1 ? x.back() : number(std::nan("")));
}

std::optional<Formula> logical(ASTNodeType_t type, const std::vector<Formula>& x) {
  std::vector<Formula> truths;
  if (const auto* relation = std::ranges::find(kRelations, type, &Spelling::type);
      relation != kRelations.end()) {
    for (std::size_t k = 1; k < x.size(); ++k) truths.push_back(join(x[k - 1], relation->name, x[k]));
    return folded(truths, "and", 1);
  }
  std::ranges::transform(x, std::back_inserter(truths), as_truth);
  switch (type) {
    case AST_LOGICAL_AND: return folded(truths, "and", 1);
    case AST_LOGICAL_OR: return folded(truths, "or", 0);
    case AST_LOGICAL_XOR: return folded(truths, "!=", 0);
    default: break;
  }
  if (type != AST_LOGICAL_NOT || x.size() != 1) return std::nullopt;
  return Formula{"not " + x[0].within(Formula::Binding::Atom), Formula::Binding::Not, x[0].varies};
}

std::optional<Formula> arithmetic(ASTNodeType_t type, const std::vector<Formula>& x) {
  if (type == AST_PLUS || type == AST_TIMES) return type == AST_PLUS ? folded(x, "+", 0) : folded(x, "*", 1);
  if (type == AST_FUNCTION_PIECEWISE) return piecewise(x);
  if (x.empty()) return std::nullopt;
  if (type == AST_FUNCTION_MIN || type == AST_FUNCTION_MAX)
    return x.size() == 1 ? x[0] : call(type == AST_FUNCTION_MIN ? "min" : "max", x);
  if (x.size() > 2) return std::nullopt;
  const bool single = x.size() == 1;
  if (type == AST_MINUS) return single ? negated(x[0]) : join(x[0], "-", x[1]);
  // The degree of a root, and the base of a logarithm, come first.
  if (type == AST_FUNCTION_ROOT)
    return single || x[0].text == "2" ? call("sqrt", {x.back()})
                                      : join(x[1], "^", join(number(1), "/", x[0]));
  if (type == AST_FUNCTION_LOG)
    return single || x[0].text == "10" ? call("log10", {x.back()})
                                       : join(call("log", {x[1]}), "/", call("log", {x[0]}));
  if (single || (type != AST_DIVIDE && type != AST_POWER && type != AST_FUNCTION_POWER)) return std::nullopt;
  return join(x[0], type == AST_DIVIDE ? "/" : "^", x[1]);
}

// Before Level 3 Version 2 had rateOf, programs wrote it as an annotated function whose body is NaN.
bool stands_for_rate(const FunctionDefinition& function) {
  return function.getNumArguments() == 1 &&
         function.getAnnotationString().find("wiki/Derivative") != std::string::npos;
}

}  // namespace

MathWriter::MathWriter(const Document& document, Script& script)
    : document_(document), script_(script), function_names_(built_in_functions()) {}

Formula MathWriter::pi() const {
  const bool taken = document_.source().text().find(R"("pi")") != std::string::npos ||
                     document_.source().text().find("'pi'") != std::string::npos;
  return taken ? Formula{"4 * atan(1)", Formula::Binding::Product} : Formula{"pi"};
}

std::vector<Formula> MathWriter::operands(const ASTNode& node, const Symbols& symbols) {
  std::vector<Formula> all;
  const auto is_piecewise = [](const ASTNode* one) { return one->getType() == AST_FUNCTION_PIECEWISE; };
  for (const ASTNode* part = &node; part != nullptr;) {
    const unsigned count = part->getNumChildren();
    // A piecewise in the `otherwise` of another only adds pieces to it.
    const bool goes_on = is_piecewise(part) && count % 2 == 1 && is_piecewise(part->getChild(count - 1));
    for (unsigned k = 0; k < count - (goes_on ? 1 : 0); ++k)
      all.push_back(write(*part->getChild(k), symbols));
    part = goes_on ? part->getChild(count - 1) : nullptr;
  }
  return all;
}

Formula MathWriter::write(const ASTNode& node, const Symbols& symbols) {
  switch (node.getType()) {
    case AST_INTEGER: return number(static_cast<double>(node.getInteger()));
    case AST_REAL: return number(node.getReal());
    case AST_REAL_E:
      return number(
          std::strtod(fmt::format("{:.20f}e{}", node.getMantissa(), node.getExponent()).c_str(), nullptr));
    case AST_RATIONAL:
      return join(number(static_cast<double>(node.getNumerator())), "/",
                  number(static_cast<double>(node.getDenominator())));
    case AST_NAME: return symbols.value(node.getName() != nullptr ? node.getName() : "");
    case AST_NAME_TIME: return symbols.time;
    case AST_NAME_AVOGADRO: return number(6.02214179e23);  // As SBML Level 3 fixes it.
    case AST_CONSTANT_E: return call("exp", {number(1)});
    case AST_CONSTANT_PI: return pi();
    case AST_CONSTANT_TRUE: return number(1);
    case AST_CONSTANT_FALSE: return number(0);
    case AST_FUNCTION:
    case AST_FUNCTION_RATE_OF: return write_call(node, symbols);
    case AST_FUNCTION_DELAY:
      document_.refuse(*symbols.owner, "the delay in " + describe(*symbols.owner),
                       "the language has no delayed values");
    default: return write_operation(node, operands(node, symbols), symbols);
  }
}

Formula MathWriter::write_operation(const ASTNode& node, const std::vector<Formula>& x,
                                    const Symbols& symbols) {
  if (std::optional<Formula> result = arithmetic(node.getType(), x)) return *result;
  if (std::optional<Formula> result = logical(node.getType(), x)) return *result;
  const auto* function = std::ranges::find(kFunctions, node.getType(), &Spelling::type);
  if (function == kFunctions.end() || function->arity != x.size()) {
    document_.refuse(*symbols.owner,
                     fmt::format("the MathML `{}` with {} arguments in {}",
                                 node.getName() != nullptr ? node.getName() : "operator", x.size(),
                                 describe(*symbols.owner)),
                     "it is not part of SBML's core");
  }
  if (function->body.empty()) return call(function->name, x);
  std::string& name = supplied_[function->type];
  if (name.empty()) {
    name = function_names_.claim(std::string(function->name));
    script_.add(Script::Part::Functions,
                fmt::format("function {}({}) = {}", name, x.size() == 1 ? "x" : "x, y", function->body));
  }
  return call(name, x);
}

Formula MathWriter::write_call(const ASTNode& node, const Symbols& symbols) {
  const std::string id = node.getName() != nullptr ? node.getName() : "";
  const FunctionDefinition* function =
      node.getType() == AST_FUNCTION ? document_.model().getFunctionDefinition(id) : nullptr;
  if (node.getType() == AST_FUNCTION_RATE_OF || (function != nullptr && stands_for_rate(*function))) {
    if (!symbols.rate || node.getNumChildren() != 1 || node.getChild(0)->getType() != AST_NAME)
      document_.refuse(*symbols.owner, "the rateOf in " + describe(*symbols.owner),
                       "it must be given a variable, outside any function");
    return symbols.rate(node.getChild(0)->getName());
  }
  if (function == nullptr || function->getBody() == nullptr ||
      function->getNumArguments() != node.getNumChildren()) {
    document_.refuse(*symbols.owner, fmt::format("the call of `{}` in {}", id, describe(*symbols.owner)),
                     "the file defines no such function with these arguments");
  }
  return call(define(*function), operands(node, symbols));
}

const std::string& MathWriter::define(const FunctionDefinition& function) {
  const auto [entry, is_new] = defined_.try_emplace(function.getId());
  if (!is_new) return entry->second;
  entry->second = function_names_.claim(function.getId());
  Names names;
  std::map<std::string, Formula> arguments;
  std::vector<Formula> in_order;
  for (unsigned k = 0; k < function.getNumArguments(); ++k) {
    const char* id = function.getArgument(k)->getName();
    if (id == nullptr || !SyntaxChecker::isValidSBMLSId(id))
      document_.refuse(function, describe(function), "an argument has no valid name");
    in_order.push_back(arguments[id] = {names.claim(std::string_view(id) == "pi" ? "pi_" : id)});
  }
  const auto argument = [&](const std::string& id) {
    if (!arguments.contains(id))
      document_.refuse(function, fmt::format("`{}` in {}", id, describe(function)),
                       "a function may use only its arguments");
    return arguments.at(id);
  };
  const Formula body = write(*function.getBody(), {&function, {"t"}, argument, {}});
  script_.add(Script::Part::Functions, "function " + call(entry->second, in_order).text + " = " + body.text,
              function.getName() == function.getId() ? "" : function.getName());
  return entry->second;
}

std::optional<Formula> MathWriter::write_without(const ASTNode& node, const std::string& factor,
                                                 const Symbols& symbols) {
  if (node.getType() == AST_NAME)
    return write(node, symbols).text == factor ? std::optional(number(1)) : std::nullopt;
  const bool quotient = node.getType() == AST_DIVIDE && node.getNumChildren() == 2;
  const unsigned factors = node.getType() == AST_TIMES ? node.getNumChildren() : 0;
  for (unsigned k = 0; k < (quotient ? 1 : factors); ++k) {
    const std::optional<Formula> rest = write_without(*node.getChild(k), factor, symbols);
    if (!rest) continue;
    std::vector<Formula> x = operands(node, symbols);
    x[k] = *rest;
    return folded(x, quotient ? "/" : "*", 1);
  }
  return std::nullopt;
}

}  // namespace fmodc::sbml
