// R0, its elasticities and the verdicts, on models where the plain derivative misleads. Expected values are
// worked out by hand.
#include "runtime/analysis/reproduction/threshold.hpp"
#include "runtime/analysis/equilibria/residual.hpp"
#include "runtime/analysis/stability/hurwitz.hpp"
#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

// With kMassAction, S = L / mu = 1000 and R0 = b / (g + mu).
const std::string kOpenSir =
    "parameter L = 10;parameter mu = 0.01;parameter b = 0.5;parameter g = 0.1;compartment S = "
    "1000;compartment I = 1;"
    "compartment R = 0;infected I;flow -> S : L;flow S -> : mu * S;flow I -> : mu * I;flow R -> : mu * "
    "R;flow I -> R : g * I;";
const std::string kMassAction = "flow S -> I : b * S * I / 1000;";

void check_r0(const Json& found, double expected) {
  CHECK_THAT(found["reproduction_number"].at("value").get<double>(), near(expected, 1e-12));
}

std::string why_no_r0(const Json& found) { return found.value("reproduction_number_note", "it is defined"); }

void check_elasticities(const std::string& text, const Numbers& expected,
                        const std::vector<std::string>& absent = {}) {
  const Json found = analysis_of(text)["reproduction_number"]["elasticities"];
  CAPTURE(text, found);
  for (const auto& [name, value] : expected) CHECK_THAT(found.at(name).get<double>(), within(value, 1e-10));
  for (const std::string& name : absent) CHECK_FALSE(found.contains(name));
}

}  // namespace

TEST_CASE("a kink at the disease-free state is differentiated on its feasible side") {
  for (const std::string incidence :
       {"max(0, b * S * I / 1000)", "max(b * S * I / 1000, 0)", "b * S * max(0, I) / 1000",
        "b * S * abs(-I) / 1000", "-min(0, -b * S * I / 1000)", "if I > 0 then b * S * I / 1000 else 0",
        "if I == 0 then 0 else b * S * I / 1000", "if S > 0 and not I <= 0 then b * S * I / 1000 else 0",
        "min(S, max(0, b * S * I / 1000))", "min(I, b * S * I / 1000)", "b * min(S, 1000) * I / 1000",
        "b * S * I / 1000 * (1 + floor(I / 1000))"}) {
    CAPTURE(incidence);
    const Json found = analysis_of(kOpenSir + "claim stable disease_free;flow S -> I : " + incidence);
    check_r0(found, 0.5 / 0.11);
    CHECK_THAT(found["equilibria"][0]["eigenvalues"][0][0].get<double>(), near(0.39, 1e-12));
    CHECK(found["claims"][0]["verdict"] == "refuted");
  }
  const Json treated = analysis_of(kOpenSir + kMassAction + "flow I -> R : min(2, max(0, 0.9 * I))");
  check_r0(treated, 0.5 / 1.01);
  CHECK(treated["equilibria"][0]["stability"] == "stable");
  // S < 1000 wherever I > 0, but only by the conservation law.
  check_r0(analysis_of("compartment S = 990;compartment I = 10;infected I;flow S -> I : 0.3 * S * I / 1000;"
                       "flow I -> S : (if S < 1000 then 0.6 else 0.1) * I"),
           0.5);
}

TEST_CASE("a jump, or a kink with two feasible sides, leaves no verdict") {
  for (const auto& [flow, reason] : {std::pair("if I > 0 then 2 else 0", "jumps where `I > 0`"),
                                     std::pair("ceil(I)", "jumps where `ceil(I)`"),
                                     std::pair("max(0, I - R)", "each side of `max(0, I - R)`")}) {
    const Json found =
        analysis_of(kOpenSir + kMassAction + "claim unstable disease_free;flow I -> R : " + flow);
    CHECK_THAT(why_no_r0(found), Contains(reason));
    CHECK_THAT(found["equilibria"][0]["reason"], Contains(reason));
    CHECK(found["claims"][0]["verdict"] == "undecided");
  }
  // Each attracts from the left and repels to the right.
  for (const std::string rate : {"max(1 - x, x - 1)", "if x > 1 then 5 else 1 - x"})
    CHECK(analysis_of("compartment x = 1;x' = " + rate)["equilibria"].at(0)["stability"] == "undecided");
}

TEST_CASE("a second stable disease-free state leaves global stability unproved") {
  const Json found = analysis_of(
      "compartment S = 1000;compartment I = 1;infected I;flow -> S : if S > 500 then 10 else 1;flow S -> : "
      "0.01 * S;"
      "flow I -> : 0.2 * I;flow S -> I : 1e-5 * S * I");
  CHECK(found["equilibria"].size() == 2);
  CHECK(found["global_stability"]["verdict"] != "proved");
}

TEST_CASE("a carrier that the infected list leaves out is named") {
  const std::string relapse =
      kOpenSir + kMassAction + "flow R -> I : 0.05 * R;claim reproduction_number = b * 0.06 / (0.01 * 0.16);";
  const Json found = analysis_of(relapse, "--set b=0.08");
  CHECK_THAT(why_no_r0(found), Contains("add R to that line"));
  CHECK(found["claims"][0]["verdict"] == "undecided");
  check_r0(analysis_of(relapse + "infected R", "--set b=0.08"), 3);
  const Outcome sweep = run_fmodc("sweep m.fmod --vary b=0.08,0.1 --report reproduction_number", relapse);
  CHECK_THAT(sweep.out + sweep.err, Contains("add R to that line"));

  const std::string base = kOpenSir + kMassAction;
  CHECK_THAT(why_no_r0(analysis_of(base + "compartment W = 0;W' = 2 * I - W;flow S -> I : 1e-5 * S * W")),
             Contains("add W to"));
  CHECK_THAT(why_no_r0(analysis_of(base + "compartment T = 0;flow R -> T : R;flow T -> I : T")),
             Contains("add R and T to"));
  CHECK_THAT(why_no_r0(analysis_of(
                 "compartment S = 0.99;compartment I = 0.01;infected I;S' = 0.01 - 0.08 * S * I - 0.01 * S;"
                 "I' = 0.08 * S * I - 0.11 * I + 0.05 * (1 - S - I)")),
             Contains("respond to S"));
  // Reinfection is of second order, and a reservoir that nobody refills only fades.
  check_r0(analysis_of(base + "flow R -> S : 0.1 * R;flow R -> I : 0.001 * R * I"), 0.5 / 0.11);
  check_r0(analysis_of(base + "compartment W = 5;W' = -W;flow S -> I : 1e-5 * S * W"), 0.5 / 0.11);
}

TEST_CASE("the cross-checks refuse a result that the eigenvalues contradict") {
  const ModelPtr model = model_of(kOpenSir + kMassAction);
  for (const auto& [b, wrong] : {std::pair(0.5, 0.9), std::pair(0.05, 1.1)}) {
    VectorField field(*model, std::array{Pin{*model->settable("b"), b}}, {});
    const DiseaseFree free = find_disease_free(field);
    CHECK_NOTHROW(require_agreement_with_eigenvalues(field, free, b / 0.11));
    CHECK_THROWS_AS(require_agreement_with_eigenvalues(field, free, wrong), UndefinedReproduction);
  }
  const Linearization growing{{{1}}, {{0}}, {Operator()}, 0};
  LocalStability mixed_up = judge({{{-1}}, {{0}}, {Operator()}, 0});
  add_hurwitz(mixed_up, growing);
  compare_with_hurwitz(mixed_up);
  CHECK(mixed_up.verdict == Stability::Undecided);
}

TEST_CASE("a state that only looks at rest is no equilibrium") {
  // 14 x' - y' = 3 y - 14 x
  const std::string reactor =
      "compartment x = 0.1;compartment y = 0.1;x' = -x + 0.1 * (1 - x) * exp(y);y' = -3 * y + 1.4 * (1 - x) "
      "* exp(y)";
  const Json found = analysis_of(reactor)["equilibria"];
  CHECK(found.size() == 3);
  for (const Json& point : found) check_state(point, {{"y", 14 * point["state"]["x"].get<double>() / 3}});
  const ModelPtr model = model_of(reactor);
  VectorField field(*model, {}, {});
  ResidualCheck check(field, field.core);
  for (const double y : {25.0, 30.0, 40.0, 107.0}) CHECK_FALSE(check.holds_at({1 - 10 * std::exp(-y), y}));
  for (const std::string rate :
       {"exp(-x^2)", "1 - tanh(x)", "1 - 1 / (1 + exp(-x))", "1 - x / sqrt(1 + x^2)"})
    CHECK(analysis_of("compartment x = 50;x' = " + rate)["equilibria"].empty());
  check_state(analysis_of("compartment x = 1;x' = exp(x - 1) - x")["equilibria"].at(0), {{"x", 1}}, 1e-7);
}

TEST_CASE("a sum that the slopes move is not conserved") {
  const auto with = [](const std::string& order, const std::string& rest) {
    return analysis_of("derivative caputo(" + order +
                       ");infected I;flow S -> I : 0.3 * S * I / 1000;compartment S = 990 slope 1;" + rest);
  };
  const std::string sis = "flow I -> S : 0.1 * I;compartment I = 10";
  const Json drifting = with("1.2", sis);
  CHECK(drifting["conservation_laws"].empty());
  CHECK_THAT(why_no_r0(drifting), Contains("slopes"));
  REQUIRE(drifting["equilibria"].size() == 2);
  for (const Json& point : drifting["equilibria"]) CHECK(point["stability"] == "unstable");
  for (const Json& steady : {with("1.2", sis + " slope -1"), with("0.9", sis)}) {
    CHECK(steady["conservation_laws"] == Json({"S + I = 1000"}));
    check_r0(steady, 3);
    CHECK(steady["equilibria"][1]["stability"] == "stable");
  }
  // Deaths damp a slope, but nothing does along the disease-free line of a closed SIR.
  CHECK(
      with("1.2",
           sis + ";flow -> S : 10;flow S -> : 0.01 * S;flow I -> : 0.01 * I")["equilibria"][1]["stability"] ==
      "stable");
  CHECK(with("1.2", "compartment I = 10 slope -1;flow I -> : 0.5 * I")["equilibria"][0]["stability"] ==
        "undecided");
}

TEST_CASE("elasticities are exact beside a corner, and absent on it") {
  // R0 = sqrt(max(b1, b2) c / (m g))
  const std::string strains =
      "parameter b2 = 0.3;parameter c = 0.4;parameter m = 0.5;parameter g = 0.1;compartment S = 1;index k = "
      "1..2;"
      "compartment I[k] = 0.1;compartment V[k] = 0;infected I, V;S' = 0.1 * (1 - S) - S * (b1 * V[1] + b2 * "
      "V[2]);"
      "I[1]' = b1 * S * V[1] - g * I[1];I[2]' = b2 * S * V[2] - g * I[2];V[i]' = c * S * I[i] - m * V[i] for "
      "i in k;parameter b1 = ";
  check_elasticities(strains + "0.3001", {{"b1", 0.5}, {"b2", 0}, {"c", 0.5}, {"g", -0.5}});
  check_elasticities(strains + "0.29999999", {{"b1", 0}, {"b2", 0.5}});
  check_elasticities(strains + "0.3", {{"c", 0.5}, {"m", -0.5}}, {"b1", "b2"});
  const std::string capped = kOpenSir + "flow S -> I : min(b, cap) * S * I / 1000;parameter cap = ";
  check_elasticities(capped + "0.50001", {{"b", 1}, {"cap", 0}});
  check_elasticities(capped + "0.5", {{"L", 1}}, {"b", "cap"});
  check_elasticities(kOpenSir + "flow S -> I : (if g >= 0.1 then b else 2 * b) * S * I / 1000", {{"b", 1}},
                     {"g"});
}

TEST_CASE("elasticities follow the disease-free state and the definitions") {
  // R0 = b L (mu + e v) / (1000 mu (mu + v) (g + mu))
  check_elasticities(
      kOpenSir + kMassAction +
          "parameter v = 0.02;parameter e = 0.3;compartment V = 0;flow S -> V : v * S;"
          "flow V -> : mu * V;flow V -> I : e * b * V * I / 1000;parameter p = 2;flow S -> I : 1e-9 * S * "
          "I^p",
      {{"e", 0.375}, {"v", 0.375 - 2.0 / 3}, {"L", 1}, {"p", 0}, {"mu", 0.625 - 1 - 1.0 / 3 - 1.0 / 11}});
  check_elasticities(kOpenSir + "parameter r = 2;parameter c = r * (g + mu);flow S -> I : c * S * I / 1000",
                     {{"r", 1}, {"c", 1}, {"g", 0}, {"mu", -1}});
  check_elasticities(kOpenSir + "parameter p = 1;flow S -> I : b * S * I^p / 1000", {{"b", 1}}, {"p"});
  // The total rests only while births equal deaths.
  check_elasticities(
      "parameter B = 0.01;parameter m = 0.01;parameter N = 100;compartment S = N - 1;compartment I = "
      "1;infected I;"
      "flow -> S : B * (S + I);flow S -> : m * S;flow I -> : m * I;flow S -> I : 0.003 * S * I;flow I -> S : "
      "0.1 * I",
      {{"N", 1}}, {"B", "m"});
}

TEST_CASE("the verdict does not depend on the unit of time") {
  for (const std::string k : {"1e-300", "1e-160", "1e160", "1e300"}) {
    const std::string text =
        "parameter k = " + k +
        ";compartment x = 1;compartment y = 1;x' = k * (1 - 2 * x + y);y' = k * (x - 2 * y);";
    CAPTURE(k);
    const Json found = analysis_of(text)["equilibria"].at(0);
    CHECK(found["stability"] == "stable");
    CHECK_THAT(found["eigenvalues"][1][0].get<double>(), near(-3 * std::stod(k), 1e-14));
    CHECK(analysis_of(text + "derivative caputo(0.7) for x")["equilibria"].at(0)["stability"] == "stable");
  }
}

}  // namespace fmodc::test
