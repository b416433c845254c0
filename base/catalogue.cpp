#include "base/catalogue.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace fmodc {
namespace {

constexpr std::string_view kDecay = "parameter k = 1\ncompartment y = 8\ny' = -k * y\n";

constexpr std::string_view kDecayData = "t,y\n1,4.1\n2,1.9\n3,1.1\n";

constexpr std::string_view kSmallSbml =
    R"(<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
<listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
<listOfSpecies><species id="S" compartment="c" initialAmount="1"/></listOfSpecies>
</model></sbml>
)";

const std::vector<ExampleOption> kFitDecay = {{Option::Unknown, "k"}, {Option::Observation, "y=y"}};

const std::vector<CatalogueEntry> kCatalogue = {
    {Code::Syntax, "E101", "a statement that cannot be read",
     "The statement starts well but does not go on as its kind requires. The message says what was expected "
     "at the marked place.",
     "compartment I = 1\nflow I -> 0.1 * I\ntime 0 to 10\n",
     "compartment I = 1\nflow I -> : 0.1 * I\ntime 0 to 10\n"},
    {Code::UnknownStatement, "E102", "a line that starts no statement",
     "A statement starts with a keyword such as `parameter` or `flow`, or is an equation `NAME' = ...`. To "
     "go "
     "on to a second line, end the first with an operator.",
     "rate = 0.1\ncompartment y = 1\ny' = -rate * y\ntime 0 to 10\n",
     "parameter rate = 0.1\ncompartment y = 1\ny' = -rate * y\ntime 0 to 10\n"},
    {Code::UnclosedBracket, "E103", "a bracket or a quotation that is never closed",
     "A statement goes on while a bracket is open. Text in quotes ends on the line where it starts.",
     "compartment y = 0.1\ny' = y * (1 - y\ntime 0 to 10\n",
     "compartment y = 0.1\ny' = y * (1 - y)\ntime 0 to 10\n"},
    {Code::BadCharacter, "E104", "a character with no meaning in a model",
     "Outside comments and quotes a model holds names, numbers, operators and brackets. The file must be "
     "saved "
     "as UTF-8 or UTF-16.",
     "compartment y = 1\ny' = -5% * y\ntime 0 to 10\n", "compartment y = 1\ny' = -0.05 * y\ntime 0 to 10\n"},
    {Code::ImplicitProduct, "E105", "a product without `*`",
     "Names may have several letters, so `bS` and `b(1 + S)` would be ambiguous. Write every `*`.",
     "compartment y = 0.1\ny' = 2y(1 - y)\ntime 0 to 10\n",
     "compartment y = 0.1\ny' = 2 * y * (1 - y)\ntime 0 to 10\n"},
    {Code::TooLarge, "E106", "a limit is passed",
     "The size of a file, of a number, of a model and of a result is limited, far above real use. The "
     "message "
     "names the limit.",
     "compartment y = 1\ny' = -y\ntime 0 to 10 every 1e-12\n",
     "compartment y = 1\ny' = -y\ntime 0 to 10 every 0.1\n"},
    {Code::Unreadable,
     "E107",
     "a file that cannot be read or written",
     "The path does not exist, is a folder, is protected, or the disk is full. A file that was there before "
     "is "
     "left as it was.",
     "compartment y = 1\ny' = -y\ntime 0 to 10\n",
     "compartment y = 1\ny' = -y\ntime 0 to 10\n",
     Command::Simulate,
     {},
     {{Option::OutputFile, "no-such-folder/result.csv"}}},
    {Code::UnknownName, "E201", "a name that is not declared",
     "Every name is declared once, anywhere in the file, by `parameter`, `compartment`, `let` or `output`. "
     "Letter case matters.",
     "parameter gamma = 0.1\ncompartment I = 1\nflow I -> : gama * I\ntime 0 to 10\n",
     "parameter gamma = 0.1\ncompartment I = 1\nflow I -> : gamma * I\ntime 0 to 10\n"},
    {Code::Duplicate, "E202", "something given twice",
     "A name has one declaration, a compartment one equation and one operator, and a model one `time`. Use a "
     "scenario for a second value.",
     "parameter k = 1\nparameter k = 2\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n",
     "parameter k = 1\nscenario fast { k = 2 }\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n"},
    {Code::Cycle, "E203", "definitions that depend on each other",
     "Declarations may come in any order, but none may need its own value. In an initial value, a "
     "compartment's name stands for that compartment's initial value.",
     "parameter a = 2 * b\nparameter b = a / 2\ncompartment y = 1\ny' = -a * y\ntime 0 to 10\n",
     "parameter a = 2 * b\nparameter b = 0.1\ncompartment y = 1\ny' = -a * y\ntime 0 to 10\n"},
    {Code::MissingValue, "E204", "a declaration without a value",
     "A compartment needs its initial value and a parameter its value. Neither is taken to be 0.",
     "compartment y\ny' = 1 - y\ntime 0 to 10\n", "compartment y = 0\ny' = 1 - y\ntime 0 to 10\n"},
    {Code::NotConstant, "E205", "a constant that would change with time",
     "Parameters, orders, ranges and times are fixed for a whole run. What depends on `t` or on a "
     "compartment "
     "is a `let`.",
     "parameter k = 1 + sin(t)\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n",
     "let k = 1 + sin(t)\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n"},
    {Code::WrongKind, "E206", "a name of the wrong kind",
     "Only a compartment can have a flow, an equation or an operator. Only parameters and initial values can "
     "be set. `t`, `if`, `then`, `else`, `and`, `or`, `not`, `in` and `for` cannot be declared.",
     "parameter R = 0\ncompartment I = 1\nflow I -> R : 0.1 * I\ntime 0 to 10\n",
     "compartment R = 0\ncompartment I = 1\nflow I -> R : 0.1 * I\ntime 0 to 10\n"},
    {Code::BadCall, "E207", "a function that is unknown or wrongly called",
     "The functions are exp, log, log10, sqrt, abs, min, max, floor, ceil, mod, sin, cos, tan, atan, sinh, "
     "cosh, tanh, erf, gamma, polygamma and mittag_leffler. `log` is the natural logarithm.",
     "compartment y = 2\ny' = -y * ln(y)\ntime 0 to 10\n",
     "compartment y = 2\ny' = -y * log(y)\ntime 0 to 10\n"},
    {Code::FlowAndEquation, "E208", "a compartment with both flows and an equation",
     "An equation is the whole right-hand side, so a flow could not add to it. Choose one form for each "
     "compartment.",
     "compartment I = 1\nflow I -> : 0.1 * I\nI' = 2\ntime 0 to 10\n",
     "compartment I = 1\nflow I -> : 0.1 * I\nflow -> I : 2\ntime 0 to 10\n"},
    {Code::NoCompartments, "E209", "a model without compartments", "There is nothing to solve for.",
     "parameter k = 1\ntime 0 to 10\n", "parameter k = 1\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n"},
    {Code::BadOperator, "E210", "an operator that is unknown or wrongly written",
     "The operators are classical, caputo(order), abc(order) and caputo_fabrizio(order). The fractional ones "
     "take `fractal = theta`, and the last two `normalization = B`.",
     "derivative caputo\ncompartment y = 1\ny' = -y\ntime 0 to 10\n",
     "derivative caputo(0.9)\ncompartment y = 1\ny' = -y\ntime 0 to 10\n"},
    {Code::OrderOutOfRange, "E211", "an order out of range",
     "Caputo orders lie strictly between 0 and 2. ABC and Caputo-Fabrizio orders, and fractal dimensions, "
     "are "
     "above 0 and at most 1. A Caputo or ABC order and its fractal dimension must add up to more than 1, or "
     "the solution does not start from the initial value.",
     "derivative caputo(2.5)\ncompartment y = 1\ny' = -y\ntime 0 to 10\n",
     "derivative caputo(1.5)\ncompartment y = 1\ny' = -y\ntime 0 to 10\n"},
    {Code::BadValue, "E212", "a constant that is not a finite number",
     "A parameter, an initial value or a range divides by zero, overflows, or leaves a function's domain; or "
     "a "
     "range ends below its start.",
     "parameter days = 0\nparameter k = 1 / days\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n",
     "parameter days = 5\nparameter k = 1 / days\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n"},
    {Code::BadTime, "E213", "times that are missing or out of order",
     "A simulation needs an end after its start, from `time` or from " + mention(Option::EndTime) +
         ", and a positive output step.",
     "compartment y = 1\ny' = -y\ntime 10 to 0\n", "compartment y = 1\ny' = -y\ntime 0 to 10\n"},
    {Code::TimeDependent, "E214", "an analysis of rates that change with time",
     "Equilibria and R0 belong to rates that do not change. With " + mention(Option::FrozenTime, "T") +
         " the rates are held as they are at time T.",
     "let k = 1 + sin(t)\ncompartment y = 1\ny' = -k * y\n", "let k = 1\ncompartment y = 1\ny' = -k * y\n",
     Command::Analyze},
    {Code::BadSubscript, "E215", "a subscript or a list that does not fit its index",
     "A subscript is a member of an index, a loop's variable, or whole-number arithmetic on those. A list "
     "has one entry for each member.",
     "index patch = 1..3\ncompartment N[patch] = 1\nflow N[i] -> N[i + 1] : N[i] for i in patch\ntime 0 to "
     "10\n",
     "index patch = 1..3\ncompartment N[patch] = 1\nflow N[i] -> N[i + 1] : N[i] for i in 1..2\ntime 0 to "
     "10\n"},
    {Code::BlowUp, "E301", "a solution that grows without bound",
     "The solution, or its rate of change, becomes infinite in finite time or passes the largest number. "
     "This "
     "usually comes from a wrong sign, a missing loss term or a denominator that reaches zero.",
     "compartment y = 1\ny' = y^2\ntime 0 to 2\n", "compartment y = 1\ny' = -y^2\ntime 0 to 2\n"},
    {Code::NotANumber, "E302", "a rate that is not a number",
     "A rate takes the logarithm, the root or a fractional power of a negative number, or divides by zero.",
     "compartment y = 1\ny' = log(y) - 1\ntime 0 to 2\n",
     "compartment y = 1\ny' = 1 - log(y)\ntime 0 to 2\n"},
    {Code::SingularLocalTerm, "E303", "a singular local term",
     "Under ABC and Caputo-Fabrizio the solution obeys y = (memory) + a f(t, y), where a = (1 - order) / "
     "normalization. When a times a growth rate of the model reaches 1 this equation loses its solution. "
     "That "
     "is a property of the model, and no scheme can pass it.",
     "derivative caputo_fabrizio(0.5)\ncompartment y = 1\ny' = 3 * y\ntime 0 to 1\n",
     "derivative caputo(0.5)\ncompartment y = 1\ny' = 3 * y\ntime 0 to 1\n"},
    {Code::EndlessSwitching, "E304", "a condition that switches without end",
     "Each side of a condition on a compartment drives the solution back to the other side, so no solution "
     "goes on from there. A steep but continuous rate has one, such as min(doses, S / 0.01) for a stock that "
     "runs out.",
     "compartment y = 0\ny' = if y < 1 then 1 else -1\ntime 0 to 2\n",
     "compartment y = 0\ny' = tanh(100 * (1 - y))\ntime 0 to 2\n"},
    {Code::ToleranceNotReached, "E305", "a tolerance that cannot be reached",
     "The solver would need more steps than its limit, or steps shorter than the arithmetic can tell apart.",
     "compartment y = 1\ny' = sin(1e9 * t) * 1e9\ntime 0 to 100\n",
     "compartment y = 1\ny' = sin(t)\ntime 0 to 100\n"},
    {Code::DataLayout,
     "E401",
     "a data file without the columns that are needed",
     "A data file is a text table with a row of headings, which a title may precede. Every row has its cells "
     "under those headings.",
     kDecay,
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     "t,count\n1,4.1\n2,1.9\n3,1.1\n",
     kDecayData},
    {Code::BadCell,
     "E402",
     "a cell that is not a number or a date",
     "A value that is not known is a blank cell or NA. A row that starts with `#` is passed over.",
     kDecay,
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     "t,y\n1,4.1\n2,about 2\n3,1.1\n",
     kDecayData},
    {Code::AmbiguousData,
     "E403",
     "a data file that can be read in two ways",
     "03/04/2020 may be in March or in April, and 1,234 may be a fraction. When no other cell shows which, " +
         mention(Option::DateOrder) + " or " + mention(Option::DecimalMark) + " settles it.",
     kDecay,
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     "t;y\n1;4,100\n2;1,900\n3;1,100\n",
     "t;y\n1;4,1\n2;1,9\n3;1,1\n"},
    {Code::UnfitData,
     "E404",
     "data that do not suit the model",
     "A fit needs more values than unknowns, none of them before the model starts, and counts that are not "
     "negative. A table needs one number for each entry.",
     kDecay,
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     "t,y\n1,4.1\n",
     kDecayData},
    {Code::NotImported, "E501", "a file that cannot be imported",
     "The file is not valid SBML of Level 2 or 3, or it uses something that a .fmod model cannot express, "
     "such as a delay, an algebraic rule or an event that changes a species. Nothing is left out in silence.",
     "<html><body>404 Not Found</body></html>\n", kSmallSbml, Command::Import},
    {Code::OutsideRange, "W101", "a parameter outside its declared range",
     "The value is used as it is. The range only bounds sampling.",
     "parameter k = 2 in [0, 1]\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n",
     "parameter k = 2 in [0, 5]\ncompartment y = 1\ny' = -k * y\ntime 0 to 10\n"},
    {Code::MixedOperators, "W102", "a flow between compartments with different operators",
     "Each side weighs the flow's history in its own way, so what leaves one compartment is not what arrives "
     "in "
     "the other, and the total is not conserved.",
     "compartment I = 1\ncompartment R = 0\nderivative caputo(0.8) for I\nflow I -> R : I\ntime 0 to 10\n",
     "compartment I = 1\ncompartment R = 0\nderivative caputo(0.8)\nflow I -> R : I\ntime 0 to 10\n"},
    {Code::ConstantCompartment, "W103", "a compartment with no flow and no equation",
     "Its right-hand side is 0. Most often a line is missing.", "compartment y = 1\ntime 0 to 10\n",
     "compartment y = 1\ny' = -y\ntime 0 to 10\n"},
    {Code::UnusedSlope, "W104", "a slope that has no effect",
     "An initial slope belongs to orders above 1. At lower orders the equation itself decides the slope.",
     "derivative caputo(0.8)\ncompartment y = 1 slope 2\ny' = -y\ntime 0 to 10\n",
     "derivative caputo(1.8)\ncompartment y = 1 slope 2\ny' = -y\ntime 0 to 10\n"},
    {Code::GammaCall, "W105", "`gamma(...)` where a product may be meant",
     "`gamma(x)` is Euler's gamma function even when a parameter is called gamma, and likewise for the other "
     "functions. There is no warning if x is a plain number, or is made from an order, as in gamma(1 - "
     "alpha).",
     "parameter gamma = 0.1\ncompartment I = 1\nI' = -gamma(1 + I) * I\ntime 0 to 10\n",
     "parameter gamma = 0.1\ncompartment I = 1\nI' = -gamma * (1 + I) * I\ntime 0 to 10\n"},
    {Code::UnusedParameter,
     "W106",
     "a change to a parameter that nothing uses",
     "A parameter is set, varied or estimated, but no rate, initial value, order or output depends on it, so "
     "the results are the same whatever its value. A definition works in one direction: after `parameter R0 "
     "= beta / gamma`, a new R0 does not change beta.",
     "parameter beta = 0.4\nparameter R0 = beta / 0.1\ncompartment I = 1\nI' = (beta - 0.1) * I\ntime 0 to "
     "10\n",
     "parameter R0 = 4\nparameter beta = R0 * 0.1\ncompartment I = 1\nI' = (beta - 0.1) * I\ntime 0 to 10\n",
     Command::Simulate,
     {{Option::Setting, "R0=2"}}},
    {Code::InitialJump, "W201", "a solution that jumps at the start",
     "Under ABC and Caputo-Fabrizio with an order below 1, y(0+) solves y = y(0) + a f(0, y), where a = (1 - "
     "order) / normalization. It equals y(0) only if every rate is 0 at the start. The first row of the "
     "results "
     "holds the declared values, and all later rows follow from the jump.",
     "derivative abc(0.9)\ncompartment y = 1\ny' = -y\ntime 0 to 10\n",
     "derivative caputo(0.9)\ncompartment y = 1\ny' = -y\ntime 0 to 10\n"},
    {Code::NegativeCompartment, "W202", "a compartment that goes negative",
     "A flow takes from a compartment that is empty. An outflow should vanish with its source.",
     "compartment S = 1\nflow S -> : 0.5\ntime 0 to 10\n",
     "compartment S = 1\nflow S -> : 0.5 * S\ntime 0 to 10\n"},
    {Code::SchemeError,
     "W203",
     "a fixed-step result far from the solution",
     "The run differs from the adaptive solution by more than 1% of a compartment's largest value, or the "
     "distance could not be measured. Under ABC and Caputo-Fabrizio a smaller step need not help.",
     "compartment y = 1\ny' = -y\ntime 0 to 10 every 1\n",
     "compartment y = 1\ny' = -y\ntime 0 to 10 every 1\n",
     Command::Simulate,
     {},
     {{Option::Scheme, "toufik-atangana"}, {Option::FixedStep, "0.5"}}},
    {Code::LostAccuracy, "W204", "fewer correct digits than asked for",
     "Each step met the tolerance, but the whole run does not. The model magnifies small errors, as a "
     "chaotic one does; or a rate subtracts nearly equal numbers, so that rounding limits it; or a "
     "compartment falls below the absolute tolerance, or below 1e-308, and then rises again.",
     "compartment y = 0\ny' = 5 * (y - sin(t)) + cos(t)\ntime 0 to 20\n",
     "compartment y = 0\ny' = -5 * (y - sin(t)) + cos(t)\ntime 0 to 20\n"},
    {Code::UndefinedOutput, "W205", "an output that is undefined at some times",
     "The compartments are not affected. The cells are left empty in CSV, and are null in JSON.",
     "compartment y = 0\ny' = 1\noutput share = 1 / y\ntime 0 to 10\n",
     "compartment y = 0\ny' = 1\noutput share = 1 / (1 + y)\ntime 0 to 10\n"},
    {Code::FailedRuns,
     "W206",
     "runs of a sweep that failed",
     "Each has its row, with the reason in the column `status` and its missing figures left empty. Rank "
     "correlations leave those rows out.",
     "parameter k = 1\ncompartment y = 1\ny' = k * y^2\ntime 0 to 2\n",
     "parameter k = 1\ncompartment y = 1\ny' = -k * y^2\ntime 0 to 2\n",
     Command::Sweep,
     {{Option::Variation, "k=0.1,1"}, {Option::Report, "final(y)"}}},
    {Code::OutsideSeries,
     "W207",
     "a run that goes beyond the times of a series",
     "Before its first time a series keeps its first value, and after its last time its last value.",
     "input u = series(\"data.csv\", \"u\", linear)\ncompartment y = 0\ny' = u\ntime 0 to 10\n",
     "input u = series(\"data.csv\", \"u\", linear)\ncompartment y = 0\ny' = u\ntime 0 to 5\n",
     Command::Simulate,
     {},
     {},
     "t,u\n0,1\n5,2\n",
     "t,u\n0,1\n5,2\n"},
    {Code::NotConverged,
     "W301",
     "a fit that did not converge",
     "The search stopped where the likelihood still rises: at a jump, at the edge of where the model can be "
     "solved, or on its way to infinity.",
     "parameter k = 0.2\ncompartment y = 8\ny' = -(if k < 0.5 then k else 9) * y\n",
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     kDecayData,
     kDecayData},
    {Code::OnBound,
     "W302",
     "an estimate on the end of its range",
     "The data pull it further. An order that ends at 1 means that the fractional derivative adds nothing to "
     "the fit.",
     "parameter k = 0.2 in [0, 0.5]\ncompartment y = 8\ny' = -k * y\n",
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     kDecayData,
     kDecayData},
    {Code::Undetermined,
     "W303",
     "an estimate that the data cannot determine",
     "Other values fit as well. Nothing observed may depend on it, or it may act only in a product or a sum "
     "with other unknowns.",
     "parameter k = 1\ncompartment y = 8\ny' = -0.7 * y\n",
     kDecay,
     Command::Fit,
     kFitDecay,
     {},
     kDecayData,
     kDecayData},
    {Code::DoubtfulErrors,
     "W304",
     "residuals that do not suit the likelihood",
     "Intervals and the AIC assume independent errors of the chosen kind. Cumulative counts, a model of the "
     "wrong shape, and counts that vary more than Poisson's all break that.",
     kDecay,
     kDecay,
     Command::Fit,
     kFitDecay,
     {{Option::Likelihood, "poisson"}},
     "t,y\n0,0\n0,16\n0,0\n0,16\n1,0\n1,8\n2,2\n",
     kDecayData},
    {Code::AssumedReading,
     "W305",
     "data read under an assumption",
     "The reading is likely but not certain. The message names the option that confirms or changes it.",
     "parameter k = 1\ncompartment y = 4000\ny' = -k * y\n",
     "parameter k = 1\ncompartment y = 4000\ny' = -k * y\n",
     Command::Fit,
     kFitDecay,
     {},
     "t;y\n1;2.010\n2;990\n3;505\n4;248\n",
     "t;y\n1;2010\n2;990\n3;505\n4;248\n"},
    {Code::ImportCaveat, "W501", "an import that assumes or leaves out something",
     "A compartment without a size gets the size 1. An event that only notes the time in a parameter that "
     "nothing reads is left out, with that parameter. The model's comments say so too.",
     R"(<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
<listOfCompartments><compartment id="c"/></listOfCompartments>
<listOfSpecies><species id="S" compartment="c" initialAmount="1"/></listOfSpecies>
</model></sbml>
)",
     kSmallSbml, Command::Import},
};

}  // namespace

std::string mention(std::span<const ExampleOption> options) {
  std::string text;
  for (const ExampleOption& one : options) text += (text.empty() ? "" : " ") + mention(one.option, one.value);
  return text;
}

std::span<const CatalogueEntry> catalogue() { return kCatalogue; }

const CatalogueEntry& describe(Code code) {
  const auto entry = std::ranges::find(kCatalogue, code, &CatalogueEntry::code);
  if (entry == kCatalogue.end()) throw std::logic_error("a diagnostic code is missing from the catalogue");
  return *entry;
}

}  // namespace fmodc
