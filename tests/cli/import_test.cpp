#include <regex>

#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

// MathML from prefix notation: (times k (plus S 1)). `time` is the symbol for t.
std::string mathml(std::string text) {
  const std::array<std::pair<std::string, std::string>, 7> rewrites = {
      {{R"(([ (])([-\d.]+)(?=[ )]))", "$1{cn}$2{/cn}"},
       {R"( time(?=[ )]))", R"({csymbol~definitionURL="http://www.sbml.org/sbml/symbols/time"}t{/csymbol})"},
       {R"( (\w+)(?=[ (){]))", " {ci}$1{/ci}"},
       {R"(\((\w+))", "{apply}{$1/}"},
       {R"(\))", "{/apply}"},
       {R"(\{([^}]*)\})", "<$1>"},
       {"~", " "}}};
  text = " " + text + " ";
  for (const auto& [pattern, with] : rewrites) text = std::regex_replace(text, std::regex(pattern), with);
  return R"(<math xmlns="http://www.w3.org/1998/Math/MathML">)" + text + "</math>";
}

std::string sbml_with(const std::string& inside) {
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sbml "
         "xmlns=\"http://www.sbml.org/sbml/level2/version4\" level=\"2\" version=\"4\">\n<model id=\"m\">\n" +
         inside + "\n</model>\n</sbml>\n";
}

std::string reaction(const std::string& id, const std::string& sides, const std::string& law,
                     const std::string& locals = "") {
  return "<reaction id='" + id + "'>" + sides + "<kineticLaw>" + mathml(law) + locals +
         "</kineticLaw></reaction>";
}

std::string side(const std::string& list, const std::vector<std::string>& species) {
  std::string text = "<listOf" + list + ">";
  for (const std::string& id : species) text += "<speciesReference species='" + id + "'/>";
  return text + "</listOf" + list + ">";
}

std::string event(const std::string& trigger, const std::string& variable, const std::string& value,
                  const std::string& delay = "") {
  return "<event><trigger>" + mathml(trigger) + "</trigger>" +
         (delay.empty() ? "" : "<delay>" + mathml(delay) + "</delay>") +
         "<listOfEventAssignments><eventAssignment variable='" + variable + "'>" + mathml(value) +
         "</eventAssignment></listOfEventAssignments></event>";
}

// y' = k, where events may change k.
std::string with_events(const std::string& events) {
  return sbml_with(
      "<listOfParameters><parameter id='k' value='1' constant='false'/><parameter id='y' value='0' "
      "constant='false'/>"
      "<parameter id='day' value='2'/></listOfParameters><listOfRules><rateRule variable='y'>" +
      mathml("k") + "</rateRule></listOfRules><listOfEvents>" + events + "</listOfEvents>");
}

struct Imported {
  explicit Imported(const std::string& xml) {
    sandbox.write("m.xml", xml);
    outcome = sandbox.run("fmodc import m.xml -o m.fmod");
  }
  double at(const std::string& expression, const std::string& time, const std::string& flags = "") const {
    INFO(outcome.err << sandbox.read("m.fmod"));
    const Outcome run = sandbox.run("fmodc sweep m.fmod --format json --to " + time + " --report 'final(" +
                                    expression + ")' " + flags);
    return run.json()["rows"][0][0];
  }

  Sandbox sandbox;
  Outcome outcome;
};

std::string setting(const std::string& settings, const std::string& name) {
  std::smatch match;
  std::regex_search(settings, match, std::regex(name + ": *([^\r\n]*)"));
  return match[1];
}

std::string attribute(const std::string& xml, const std::string& element, const std::string& id,
                      const std::string& name) {
  std::smatch tag;
  std::smatch value;
  if (!std::regex_search(xml, tag, std::regex("<" + element + " [^>]*\\bid=\"" + id + "\"[^>]*>"))) return "";
  const std::string text = tag[0];
  return std::regex_search(text, value, std::regex(name + "=\"([^\"]*)\"")) ? value.str(1) : "";
}

// The suite asks for some species as amounts and others as concentrations.
std::string wanted_quantity(const std::string& id, const std::string& xml, const std::string& settings) {
  const std::string place = attribute(xml, "species", id, "compartment");
  if (place.empty() || attribute(xml, "compartment", place, "spatialDimensions") == "0") return id;
  const bool is_amount = attribute(xml, "species", id, "hasOnlySubstanceUnits") == "true";
  const bool as_amount = std::regex_search(setting(settings, "amount"), std::regex("\\b" + id + "\\b"));
  return is_amount == as_amount ? id : id + (as_amount ? " * " : " / ") + place;
}

// False if the case is refused.
bool check_suite_case(const std::filesystem::path& folder) {
  const std::string xml = read_file(folder / "model.xml");
  const std::string settings = read_file(folder / "settings.txt");
  const Imported imported(xml);
  INFO(folder << imported.outcome.err);
  if (imported.outcome.status != 0) {
    CHECK(imported.outcome.status == 1);
    CHECK_THAT(imported.outcome.err, Contains("cannot import"));
    return false;
  }
  std::string results = read_file(folder / "results.csv");
  std::erase_if(results, [](char c) { return c == ' ' || c == '\r'; });
  auto expected = csv_columns(results);
  const std::vector<double> times = expected.extract(results.substr(0, results.find(','))).mapped();
  CompileOptions options;
  for (const auto& column : expected)
    options.reported.push_back(wanted_quantity(column.first, xml, settings));
  const ModelPtr model = model_of(imported.sandbox.read("m.fmod"), options);
  Simulator simulator(*model);
  const Simulation run = simulate(simulator, {}, {{times.back(), {}, times}, {}});
  REQUIRE_FALSE(run.failure);
  std::size_t column = run.samples.width - expected.size();
  for (const auto& [id, values] : expected) {
    double worst = 0;
    for (std::size_t row = 0; row < times.size(); ++row) {
      const double allowed = std::stod(setting(settings, "absolute")) +
                             std::stod(setting(settings, "relative")) * std::abs(values[row]);
      const double share = std::abs(run.samples.row(row)[column] - values[row]) / allowed;
      if (!(share <= worst) && !std::isnan(worst)) worst = share;
    }
    INFO(id);
    CHECK(worst <= 1);
    ++column;
  }
  return true;
}

}  // namespace

TEST_CASE("an imported epidemic has flows, its own names and its descriptions") {
  const Imported sir(
      sbml_with("<listOfCompartments><compartment id='town' size='2'/></listOfCompartments><listOfSpecies>"
                "<species id='S' name='Susceptible &quot;S&quot;&#10;flow S -&gt; : 9' compartment='town' "
                "initialAmount='1.8'/>"
                "<species id='in' compartment='town' initialConcentration='0.1'/></listOfSpecies>"
                "<listOfParameters><parameter id='t' value='3'/><parameter id='t_' "
                "value='0.5'/></listOfParameters><listOfReactions>" +
                reaction("catch", side("Reactants", {"S", "in"}) + side("Products", {"in", "in"}),
                         "(times town t t_ S in)",
                         "<listOfParameters><parameter id='t_' value='0.25'/></listOfParameters>") +
                "</listOfReactions>"));
  CHECK_THAT(sir.sandbox.read("m.fmod"), Contains("flow S -> in_ : t__ * catch_t_ * S * in_  # catch") &&
                                             Contains(R"("Susceptible \"S\" flow)"));
  CHECK_THAT(sir.at("in_", "4"), near(1 / (1 + 9 * std::exp(-0.75 * 4)), 1e-8));
  CHECK_THAT(
      sir.at("in_", "4", "--derivative 'caputo(0.9)'"),
      near(
          last_value(solve("derivative caputo(0.9);compartment y = 0.1;y' = 0.75 * y * (1 - y);time 0 to 4")),
          1e-8));
}

TEST_CASE("a species in a growing volume is diluted, and initial assignments see the start") {
  const Imported cell(
      sbml_with("<listOfCompartments><compartment id='V' size='2' constant='false'/></listOfCompartments>"
                "<listOfSpecies><species id='A' compartment='V' initialConcentration='3'/></listOfSpecies>"
                "<listOfParameters><parameter id='k'/></listOfParameters>"
                "<listOfInitialAssignments><initialAssignment symbol='k'>" +
                mathml("(plus time (divide A 6))") +
                "</initialAssignment></listOfInitialAssignments><listOfRules><rateRule variable='V'>" +
                mathml("1") + "</rateRule></listOfRules><listOfReactions>" +
                reaction("decay", side("Reactants", {"A"}), "(times k A V)") + "</listOfReactions>"));
  CHECK_THAT(cell.at("A", "2"), near(6 * std::exp(-1.0) / 4, 1e-8));
}

TEST_CASE("MathML keeps its meaning") {
  const std::vector<std::pair<std::string, double>> cases = {
      {"(minus 5 (minus 3 1))", 3},
      {"(divide 8 (times 2 2))", 2},
      {"(power -2 2)", 4},
      {"(power (power 2 3) 2)", 64},
      {"(minus (power 2 2))", -4},
      {"(power 2 (minus 1))", 0.5},
      {"(divide 8 (minus (times 2 2)))", -2},
      {"(times)", 1},
      {"(plus)", 0},
      {"(root 9)", 3},
      {"(log 1000)", 3},
      {"(factorial 4)", 24},
      {"(lt 1 2 2)", 0},
      {"(xor (gt 2 1) (gt 2 1) (gt 2 1))", 1},
      {"(not (and (eq 1 1) (or (gt 1 2) (neq 1 1))))", 1},
      {"(arcsin -0.5)", std::asin(-0.5)},
      {"(arccos -1)", std::acos(-1)},
      {"(arcsec -2)", std::acos(-0.5)},
      {"(arccsc -2)", std::asin(-0.5)},
      {"(arccot -2)", std::atan(-0.5)},
      {"(arcsinh -2)", std::asinh(-2)},
      {"(arccosh 2)", std::acosh(2)},
      {"(arctanh 0.5)", std::atanh(0.5)},
      {"(arcsech 0.5)", std::acosh(2)},
      {"(arccsch -0.5)", std::asinh(-2)},
      {"(arccoth -2)", std::atanh(-0.5)},
      {"(arcsec -1)", std::acos(-1)},
      {"(arcsec 1)", 0},
      {"(arccsc -1)", std::asin(-1)},
      {"(arccsch -0.000000001)", std::asinh(-1e9)},
      {"(times 1000000000 (arccsch -1000000000))", -1},
      {"(times 1000000000 (arcsinh -0.000000001))", -1},
      {"(times 1000000000 (arctanh 0.000000001))", 1},
      {"(times 1000000000 (arccoth 1000000000))", 1},
      {"(divide (arcsinh (power 10 200)) 1000)", std::asinh(1e200) / 1000},
      {"(divide (arccosh (power 10 200)) 1000)", std::acosh(1e200) / 1000},
      {"(arcsinh 0.5)", std::asinh(0.5)},
      {"(arccsch 2)", std::asinh(0.5)},
      {"(times (sec 1) (csc 1) (cot 1))", 1 / std::pow(std::sin(1), 2)},
      {"(times (sech 1) (csch 1) (coth 1))", 1 / std::pow(std::sinh(1), 2)}};
  for (const auto& [formula, value] : cases) {
    const Imported one(
        sbml_with("<listOfParameters><parameter id='x' "
                  "constant='false'/></listOfParameters><listOfRules><assignmentRule variable='x'>" +
                  mathml(formula) + "</assignmentRule></listOfRules>"));
    INFO(formula);
    CHECK_THAT(one.at("x", "1"), within(value, 1e-14));
  }
}

TEST_CASE("events that set parameters at known times become piecewise") {
  // k is 1, then 3 from t = 2, then 6 + 5 from t = 5 + 1. A trigger that is true from the start never fires.
  const Imported steps(with_events(
      event("(leq 5 time)", "k", "(plus 6 time)", "1") + event("(gt time day)", "k", "(times 3 k)") +
      event("(geq time -1)", "k", "100") + event("(and (gt time 7) (eq day 0))", "k", "100")));
  CHECK_THAT(steps.at("y", "8"), near(2 + 3 * 4 + 11 * 2, 1e-12));
  CHECK_THAT(steps.at("y", "8", "--set day=3"), near(3 + 3 * 3 + 11 * 2, 1e-12));
  CHECK_THAT(steps.sandbox.run("fmodc simulate m.fmod --set day=7").err,
             Contains("error[") && Contains("_before_"));
}

TEST_CASE("hundreds of events may set one parameter, at fixed times or at times that parameters give") {
  const bool movable = GENERATE(false, true);
  const std::string one =
      event(movable ? "(geq time (plus day 7777))" : "(geq time (plus 2 7777))", "k", "(plus k 1)");
  std::string events;
  for (int k = 700; k-- > 0;) events += std::string(one).replace(one.find("7777"), 4, std::to_string(k));
  // k is 1 until t = 2, and then rises by 1 at each whole time.
  CHECK_THAT(Imported(with_events(events)).at("y", "702"), near(2 + (701.0 * 351 - 1), 1e-12));
}

TEST_CASE("a piecewise may have any number of pieces, of which the first that holds counts") {
  const auto content = [](const std::string& formula) {
    const std::string math = mathml(formula);
    return math.substr(math.find('>') + 1, math.rfind('<') - math.find('>') - 1);
  };
  const auto [count, nested] = GENERATE(table<int, bool>({{25, false}, {1000, false}, {220, true}}));
  const std::string before = content("(lt time 7777)");
  std::string pieces;
  std::string closing;
  for (int k = 0; k < count; ++k) {
    pieces += "<piece><cn>" + std::to_string(k) + "</cn>" +
              std::string(before).replace(before.find("7777"), 4, std::to_string(k + 1)) + "</piece>";
    if (!nested || k % 2 == 0 || k + 1 == count) continue;
    pieces += "<otherwise><piecewise>";
    closing += "</piecewise></otherwise>";
  }
  const Imported stairs(
      sbml_with("<listOfParameters><parameter id='x' value='0' "
                "constant='false'/></listOfParameters><listOfRules><rateRule variable='x'>"
                "<math xmlns='http://www.w3.org/1998/Math/MathML'><piecewise>" +
                pieces + "<otherwise><cn>-1</cn></otherwise>" + closing +
                "</piecewise></math></rateRule></listOfRules>"));
  CHECK_THAT(stairs.at("x", std::to_string(count + 2)), near(count * (count - 1) / 2.0 - 2, 1e-12));
}

TEST_CASE("an event that changes a volume keeps the amount of a species with a rate rule") {
  const auto cell = [](const std::string& rate, const std::string& rule, const std::string& changed) {
    return sbml_with(
        "<listOfCompartments><compartment id='V' size='1' "
        "constant='false'/></listOfCompartments><listOfSpecies>"
        "<species id='S' compartment='V' initialConcentration='8'/></listOfSpecies>"
        "<listOfParameters><parameter id='k' value='1' constant='false'/></listOfParameters><listOfRules>" +
        rule + "<rateRule variable='S'>" + mathml(rate) + "</rateRule></listOfRules><listOfEvents>" +
        event("(geq time 1)", changed, "2") + "</listOfEvents>");
  };
  CHECK_THAT(Imported(cell("0", "", "V")).at("S", "2"), near(4, 1e-12));
  CHECK_THAT(Imported(cell("3", "", "V")).at("S", "2"), near((8 + 3) / 2.0 + 3, 1e-12));
  CHECK_THAT(Imported(cell("(minus S)", "", "V")).at("S", "2"), near(4 * std::exp(-2.0), 1e-8));
  const Imported indirect(
      cell("0", "<assignmentRule variable='V'>" + mathml("k") + "</assignmentRule>", "k"));
  CHECK_THAT(indirect.outcome.err, Contains("error[E501]") && Contains("a volume that events change"));
}

TEST_CASE("errors in notes, annotations and layout do not block an import") {
  const std::string decay =
      "<listOfParameters><parameter id='x' value='1' "
      "constant='false'/></listOfParameters><listOfRules><rateRule variable='x'>" +
      mathml("(minus x)") + "</rateRule></listOfRules>";
  const std::string page = "<p xmlns='http://www.w3.org/1999/xhtml'>";
  const std::string layout = "<layout id='1 a'><dimensions width='wide'/><glyph/></layout></listOfLayouts>";
  const auto [trimming, keeps_notes] = GENERATE_COPY(table<std::string, bool>(
      {{"<notes><p>hello</p></notes>", true},
       {"<notes>hello</notes>", true},
       {"<notes>" + page + "hello</p></notes><annotation><plain/><plain/></annotation><annotation/>", true},
       {"<notes>" + page +
            "hello</p></notes><annotation><listOfLayouts xmlns='http://projects.eml.org/bcb/sbml/level2'>" +
            layout + "</annotation>",
        true},
       {"<notes>" + page + "hello<br>R0 < 1&nbsp;<!-- </notes> --></p></notes>", false},
       {"<notes>" + page + "hello</p></notes><notes>" + page + "again</p></notes>", false}}));
  INFO(trimming);
  const Imported model(sbml_with(trimming + decay));
  CHECK_THAT(model.at("x", "1"), near(std::exp(-1.0), 1e-8));
  CHECK_THAT(model.sandbox.read("m.fmod"), Contains(keeps_notes ? "# hello" : "notes cannot be read"));
  // An error in the mathematics is still found, on its own line.
  const Imported faulty(
      sbml_with(trimming + "\n<listOfParameters><parameter id='x' value='much'/></listOfParameters>"));
  CHECK_THAT(faulty.outcome.err, Contains("m.xml:5:") && Contains("error[E501]"));
}

TEST_CASE("errors in the layout package of Level 3 do not block an import") {
  const Imported model(
      "<sbml xmlns='http://www.sbml.org/sbml/level3/version1/core' level='3' version='1' "
      "layout:required='true' "
      "xmlns:layout='http://www.sbml.org/sbml/level3/version1/layout/version1'><model>"
      "<listOfParameters><parameter id='x' value='1' "
      "constant='false'/></listOfParameters><listOfRules><rateRule variable='x'>" +
      mathml("2") +
      "</rateRule></listOfRules><layout:listOfLayouts><layout:layout layout:id='1 a' "
      "odd='1'><layout:listOfSpeciesGlyphs/>"
      "</layout:layout></layout:listOfLayouts></model></sbml>");
  CHECK_THAT(model.at("x", "1"), near(3, 1e-12));
}

TEST_CASE("an event that only notes a time is left out with its parameter, and named") {
  const auto noting = [](const std::string& law) {
    return sbml_with(
        "<listOfCompartments><compartment id='c' size='1'/></listOfCompartments><listOfSpecies><species "
        "id='A' compartment='c' initialAmount='1'/></listOfSpecies>"
        "<listOfParameters><parameter id='when' value='0' "
        "constant='false'/></listOfParameters><listOfReactions>" +
        reaction("decay", side("Reactants", {"A"}), law) + "</listOfReactions><listOfEvents>" +
        event("(lt A 0.5)", "when", "time") + "</listOfEvents>");
  };
  const Imported unread(noting("A"));
  CHECK_THAT(unread.outcome.err, Contains("W501") && Contains("`when`"));
  CHECK(unread.sandbox.run("fmodc check m.fmod --set when=1").status == 2);
  CHECK(Imported(noting("(plus A when)")).outcome.status == 1);
}

TEST_CASE("what cannot be imported is refused by name, and no file is written") {
  const std::string whole = with_events(event("(gt time 1)", "k", "2"));
  const auto [xml, words] = GENERATE_COPY(table<std::string, std::string>(
      {{"<!DOCTYPE html>\n<html><body>404</body></html>", "HTML page"},
       {whole.substr(0, whole.size() / 2), "truncated"},
       {"", "not SBML"},
       {"<!DOCTYPE sbml [<!ENTITY e SYSTEM 'm.fmod'>]>" + whole.substr(whole.find("<sbml")), "not SBML"},
       {with_events(event("(gt y 1)", "k", "2")), "trigger depends on `y > 1`"},
       {with_events(event("(gt time 1)", "y", "2")), "makes `y` jump"},
       {with_events(event("(gt time 1)", "k", "y")), "reads `y`"},
       {with_events(event("(gt time 1)", "k", "2") + event("(gt time 1)", "k", "3")), "same time"},
       {with_events(event("(gt time 1)", "k", "nowhere")), "`nowhere`"},
       {sbml_with("<listOfParameters><parameter id='x' "
                  "constant='false'/></listOfParameters><listOfRules><algebraicRule>" +
                  mathml("x") + "</algebraicRule></listOfRules>"),
        "algebraic rule"}}));
  const Imported refused(xml);
  CHECK(refused.outcome.status == 1);
  CHECK_THAT(refused.outcome.err, Contains("m.xml:") && Contains("error[E501]") && Contains(words));
  CHECK_FALSE(std::filesystem::exists(refused.sandbox.folder() / "m.fmod"));
}

TEST_CASE("cases of the SBML Test Suite match, or beyond the supported kinds are refused") {
  if (skipped_without(kOutsideDir / "sbml")) return;
  for (const std::string group : {"supported", "beyond", "events"}) {
    for (const auto& entry : std::filesystem::directory_iterator(kOutsideDir / "sbml" / group)) {
      INFO(entry.path());
      CHECK((check_suite_case(entry.path()) || group != "supported"));
    }
  }
}

TEST_CASE("curated epidemic models import, and run with and without memory") {
  if (skipped_without(kOutsideDir / "sbml")) return;
  for (const auto& entry : std::filesystem::directory_iterator(kOutsideDir / "sbml/biomodels")) {
    const Imported model(read_file(entry.path()));
    const Outcome runs =
        model.sandbox.run("fmodc simulate m.fmod && fmodc simulate m.fmod --derivative 'caputo(0.9)'");
    INFO(entry.path() << model.outcome.err << runs.err);
    CHECK(runs.status == 0);
  }
}

}  // namespace fmodc::test
