#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

double r0_of(const Json& analysis) { return analysis["reproduction_number"].at("value"); }

}  // namespace

TEST_CASE("a closed SIR has R0 = beta / gamma however it is written") {
  const std::string start =
      "parameter beta = 0.3;parameter gamma = 0.1;compartment S = 0.99;compartment I = 0.01;infected I;";
  for (const std::string& text :
       {model_text("closed_sir"), start + "S' = -beta * S * I;I' = I * (beta * S - gamma)",
        start + "compartment R = 0;S' = -beta * S * I;I' = -gamma * I + beta * S * I;R' = gamma * I",
        start + "flow S -> I : beta * S * I;flow I -> S : gamma * I",
        start + "S' = -beta * (1 - 0.5) * 2 * S * I;I' = beta * (1 - 0.5) * 2 * S * I - gamma * I"}) {
    const Json found = analysis_of(text);
    CHECK(found["reproduction_number"]["formula"] == "beta / gamma");
    CHECK_THAT(r0_of(found), near(3, 1e-14));
    CHECK(found["equilibria"][0]["stability"] == "unstable");
    CHECK(analysis_of(text, "--set beta=0.05")["equilibria"][0]["stability"] == "stable");
    CHECK(analysis_of(text, "--set beta=0.1")["equilibria"][0]["stability"] == "undecided");
  }
}

TEST_CASE("SEIR with N as a sum and a running count") {
  const Json found = analysis_of(model_text("seir"));
  const double r0 = 0.6 * 0.25 / (0.27 * 0.23);
  CHECK_THAT(r0_of(found), near(r0, 1e-13));
  REQUIRE(found["equilibria"].size() == 2);
  CHECK(found["equilibria_complete"] == true);
  const Json& state = found["equilibria"][1]["state"];
  const double total = state["S"].get<double>() + state["E"].get<double>() + state["I"].get<double>() +
                       state["R"].get<double>();
  CHECK_THAT(total / state["S"].get<double>(), near(r0, 1e-13));
  CHECK(found["equilibria"][1]["growing"] == Json({"C"}));
  CHECK(found["equilibria"][1]["stability"] == "stable");
  CHECK(analysis_of(model_text("seir"), "--set beta=0.2")["global_stability"]["verdict"] == "proved");
}

TEST_CASE("a vector-host model has a square root for R0") {
  const Json found = analysis_of(model_text("mosquitoes"));
  CHECK_THAT(r0_of(found), near(std::sqrt(0.09 * 0.2 * 3 / (0.08 * 0.11)), 1e-13));
  CHECK_THAT(found["reproduction_number"]["formula"], Catch::StartsWith("sqrt("));
  CHECK_THAT(found["reproduction_number"]["elasticities"]["V"].get<double>(), within(0.5, 1e-9));
  CHECK(found["conservation_laws"].size() == 2);
  CHECK(found["equilibria"][1]["stability"] == "stable");
  CHECK(found["claims"][0]["verdict"] == "proved");
}

TEST_CASE("two strains have four kinds of equilibrium") {
  const Json found = analysis_of(model_text("two_strains"));
  CHECK_THAT(r0_of(found), near(3, 1e-14));
  REQUIRE(found["equilibria"].size() == 4);
  check_state(found["equilibria"][1], {{"S", 2.0 / 3}, {"I1", 0}, {"I2", 1.0 / 9}});
  check_state(found["equilibria"][2], {{"S", 8.0 / 17}, {"I1", 5.0 / 68}, {"I2", 7.0 / 68}});
  check_state(found["equilibria"][3], {{"S", 1.0 / 3}, {"I1", 2.0 / 9}, {"I2", 0}});
  CHECK(found["claims"][0]["verdict"] == "proved");
}

TEST_CASE("a saturating incidence is solved exactly and a non-rational one by search") {
  const Json exact = analysis_of(model_text("saturating"));
  CHECK(exact["equilibria_complete"] == true);
  check_state(exact["equilibria"][1], {{"I", 10.0 / 13}});
  const Json searched = analysis_of(model_text("non_rational"));
  CHECK_THAT(r0_of(searched), near(2, 1e-13));
  CHECK(searched["equilibria_complete"] == false);
  REQUIRE(searched["equilibria"].size() == 2);
  const double i = searched["equilibria"][1]["state"]["I"];
  CHECK(i > 0.1);
  CHECK_THAT(0.16 * (10 - 4 * i) * -std::expm1(-i / 2), near(0.4 * i, 1e-12));
}

TEST_CASE("a disease-free family that is found by search is shown at the state of R0") {
  const Json found = analysis_of(
      "compartment S = 999;compartment I = 1;compartment R = 0;infected I;let N = S + I + R;"
      "flow S -> I : 0.3 * S * (1 - exp(-I / N));flow I -> R : 0.1 * I;flow I -> : 0.01 * I");
  CHECK_THAT(r0_of(found), near(0.3 / 0.11, 1e-13));
  REQUIRE(found["equilibria"].size() == 1);
  check_state(found["equilibria"][0], {{"S", 1000}, {"R", 0}});
  CHECK(found["equilibria"][0]["stability"] == "unstable");
}

TEST_CASE("the super-spreader model has the R0 of its chain of stages") {
  const double stay = 1 / (1.21 + 1.0 / 23);
  const double in_hospital = 2 * 1.56 * 0.94 / (0.5 + 1.0 / 23);
  const Json found = analysis_of(model_text("superspreaders"));
  CHECK_THAT(r0_of(found), near(stay * (0.58 * (2 + in_hospital) + 0.001 * (7.65 + in_hospital)), 1e-13));
  CHECK(found["set_aside"] == Json({"A", "R", "F"}));
  check_state(found["equilibria"][0], {{"S", 10'280'000 / 875.0}, {"R", 0}});
}

TEST_CASE("equilibria of higher degree come with their polynomial") {
  const Json cubic = analysis_of("parameter c = 1;compartment x = 1;x' = -x^3 + 6 * x^2 - 9 * x + c");
  REQUIRE(cubic["equilibria"].size() == 3);
  for (std::size_t k = 0; k < 3; ++k) {
    const std::array angles = {8, 4, 2};  // x = 2 + 2 cos(θ) gives cos(3θ) = -1/2.
    check_state(cubic["equilibria"][k], {{"x", 2 + 2 * std::cos(angles.at(k) * std::acos(-1) / 9)}}, 1e-13);
    CHECK_THAT(cubic["equilibria"][k]["polynomial"], Contains("x^3"));
  }
  const Json circles =
      analysis_of("compartment x = 1;compartment y = 1;x' = x^2 + y^2 - 5;y' = x^2 - y^2 - 1");
  REQUIRE(circles["equilibria"].size() == 1);
  check_state(circles["equilibria"][0], {{"x", std::sqrt(3)}, {"y", std::sqrt(2)}}, 1e-14);
  // Two roots that differ in the twelfth digit are told from a double root, and from none.
  const auto count = [](const std::string& gap) {
    return analysis_of("compartment x = 1;x' = (x - 1)^2 - " + gap)["equilibria"].size();
  };
  CHECK(count("2e-24") == 2);
  CHECK(count("0") == 1);
  CHECK(count("-2e-24") == 0);
}

TEST_CASE("R0 is undefined when a premise fails") {
  const auto note = [](const std::string& rest) {
    const Json found = analysis_of("compartment S = 1;compartment I = 0.1;" + rest);
    CHECK(found["reproduction_number"].is_null());
    return found["reproduction_number_note"].get<std::string>();
  };
  CHECK_THAT(note("flow S -> I : S * I"), Contains("`infected E, I`"));
  CHECK_THAT(note("infected I;flow S -> I : S * I"), Contains("do not die out"));
  CHECK_THAT(note("infected I;flow S -> I : S * I;flow I -> : I;flow -> S : 1"),
             Contains("never come to rest"));
  CHECK_THAT(note("infected I;flow S -> I : S * sqrt(I);flow I -> : I"), Contains("no finite derivative"));
}

TEST_CASE("marked infections and logistic growth choose the split and the state") {
  const Json found = analysis_of(
      "compartment S = 1;compartment I = 0.1;infected I;flow -> S : S * (1 - S / 5);"
      "infection S -> I : 0.2 * S * I;infection -> I : 0.5 * I;flow I -> : 2 * I");
  CHECK_THAT(r0_of(found), near(0.75, 1e-14));
  CHECK(found["equilibria"].size() == 2);
  CHECK(found["well_posedness"]["bound"]["value"] >= 5);
}

TEST_CASE("fast growth under ABC is called an artefact") {
  const Json found =
      analysis_of("derivative abc(0.5, normalization = 1);compartment y = 1;y' = 3 * y")["equilibria"][0];
  CHECK(found["stability"] == "undecided");
  CHECK_THAT(found["reason"], Contains("artefact"));
}

TEST_CASE("a model that depends on time is analysed at a given time") {
  const Outcome refused = run_fmodc("analyze " + reference("sir_lockdown_cf"));
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, Contains("--at-time"));
  CHECK_THAT(r0_of(analysis_of(model_text("sir_lockdown_cf"), "--at-time 0")), near(4, 1e-14));
  CHECK_THAT(r0_of(analysis_of(model_text("sir_lockdown_cf"), "--at-time 30")), near(1.2, 1e-14));
}

TEST_CASE("past the size limit the numbers still come with a note") {
  std::string text;
  for (int i = 0; i < 10; ++i) {
    const std::string k = std::to_string(i);
    text += "parameter b" + k + " = 0.0" + std::to_string(31 + i) + ";compartment S" + k +
            " = 1;compartment I" + k + " = 0.1;infected I" + k + ";flow -> S" + k + " : 0.1;flow S" + k +
            " -> : 0.1 * S" + k + ";flow I" + k + " -> : 0.2 * I" + k + ";flow S" + k + " -> I" + k + " : S" +
            k + " * (b" + k + " * (I0+I1+I2+I3+I4+I5+I6+I7+I8+I9) + 0.1 * I" + k + ");";
  }
  const Json found = analysis_of(text);
  CHECK_THAT(r0_of(found), near((0.355 + 0.1) / 0.2, 1e-12));
  CHECK(found["equilibria_complete"] == false);
  CHECK_THAT(found["equilibria_note"], Contains("size limit"));
  REQUIRE(found["equilibria"].size() == 2);
  CHECK(found["equilibria"][1]["stability"] == "stable");
}

TEST_CASE("the text of an analysis has every part") {
  CHECK_THAT(run_fmodc("analyze covid_seirs_reduced").out,
             Contains("R0 = psi * rho * A1 / (A2 * A3 * A4) = 1.3457324") && Contains("into e:") &&
                 Contains("Routh-Hurwitz holds") && Contains("Lipschitz constant") &&
                 Contains("nothing is proved either way") && Contains("Claims: 5 proved, 1 refuted"));
}

}  // namespace fmodc::test
