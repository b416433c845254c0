// The expected values were worked out with a computer algebra system, or are the papers' own.
#include <fmt/format.h>

#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

std::string verdicts_of(const Json& analysis) {
  std::string letters;
  for (const Json& claim : analysis["claims"]) letters += claim["verdict"].get<std::string>().front();
  return letters;
}

}  // namespace

TEST_CASE("both SEIRS models give the sixteen entries of Table 2") {
  const std::vector<double> table = {1.345732, 1.121444, 0.480619, 0.336433, 0.782114, 0.651762,
                                     0.279326, 0.195528, 0.672866, 0.560722, 0.240309, 0.168217,
                                     0.476717, 0.397264, 0.170256, 0.119179};
  for (const std::string name : {"covid_seirs", "covid_seirs_reduced"}) {
    const auto swept = csv_columns(
        run_fmodc(
            "sweep " + name +
            " --vary psi=0.542,0.315,0.271,0.192 --vary nu_r=0.05,0.1,0.5,0.8 --report reproduction_number")
            .out);
    for (std::size_t i = 0; i < table.size(); ++i) {
      const Json found = analysis_of(
          model_text(name),
          fmt::format("--set psi={} --set nu_r={}", swept.at("psi").at(i), swept.at("nu_r").at(i)));
      CHECK_THAT(found["reproduction_number"]["value"].get<double>(), within(table[i], 5e-7));
      CHECK_THAT(swept.at("reproduction_number").at(i), within(table[i], 5e-7));
      CHECK(found["equilibria"][0]["stability"] == (table[i] < 1 ? "stable" : "unstable"));
    }
  }
}

TEST_CASE("the reduced SEIRS model gives the formulae of its paper") {
  const std::string text = model_text("covid_seirs_reduced");
  const Json found = analysis_of(text);
  REQUIRE(found["equilibria"].size() == 2);
  CHECK(found["equilibria_complete"] == true);
  const Json& free = found["equilibria"][0];
  const Json& endemic = found["equilibria"][1];
  CHECK(found["reproduction_number"]["formula"] == "psi * rho * A1 / (A2 * A3 * A4)");  // (13)
  CHECK_THAT(found["reproduction_number"]["elasticities"]["kappa"].get<double>(),
             within(-0.095 / 0.205, 1e-9));
  CHECK(same_formula(text, free["characteristic_formulas"][1], "A2 + A3 + A4"));  // (9)
  CHECK(same_formula(text, free["characteristic_formulas"][2], "A2*A3 + A2*A4 + A3*A4 - rho*psi*A1/A2"));
  CHECK(same_formula(text, free["characteristic_formulas"][3], "A2*A3*A4 - rho*psi*A1"));
  CHECK(same_formula(text, endemic["formulas"]["s"], "A3*A4/(psi*rho)"));  // (20)
  CHECK(same_formula(text, endemic["formulas"]["e"],
                     "A4*(psi*rho*A1 - A2*A3*A4)/(psi*rho*(A3*A4 + omega*rho + omega*A4))"));
  CHECK(same_formula(text, endemic["formulas"]["i"],
                     "(psi*rho*A1 - A2*A3*A4)/(psi*(A3*A4 + omega*rho + omega*A4))"));
  check_state(free, {{"s", 0.8}, {"e", 0}, {"i", 0}});
  check_numbers(free["characteristic_polynomial"], {1, 0.7574, 0.10541736, -0.00535816}, 1e-12);
  check_state(endemic, {{"s", 0.594471849084}, {"e", 0.07445514119}, {"i", 0.0698788739753}});
  check_numbers(endemic["characteristic_polynomial"], {1, 0.7952743497, 0.153642315, 0.00535816}, 1e-9);
  CHECK(free["routh_hurwitz"]["conditions"][0]["for_all_positive_parameters"] == true);
  CHECK(free["routh_hurwitz"]["conditions"][1]["for_all_positive_parameters"] == false);
  CHECK(free["routh_hurwitz"]["conditions"][2]["equivalent_to"] == "R0 < 1");
  CHECK(endemic["stability"] == "stable");
  CHECK(verdicts_of(found) == "ppprpp");
}

TEST_CASE("the full SEIRS model has a line of disease-free states and no endemic one") {
  const Json found = analysis_of(model_text("covid_seirs"));
  REQUIRE(found["equilibria"].size() == 1);
  check_state(found["equilibria"][0], {{"S", 47431378 * 0.8}, {"R", 47431378 * 0.2}, {"I", 0}});
  CHECK(found["equilibria"][0]["free"].size() == 1);
  CHECK(found["set_aside"] == Json({"D"}));
  CHECK(verdicts_of(found) == "ppr");
}

TEST_CASE("the fractal SIRS model shows the slips of its paper") {
  const std::string text = model_text("covid_sirs_fractal");
  const Json found = analysis_of(text);
  CHECK_THAT(found["reproduction_number"]["value"].get<double>(), near(1.30716008204, 1e-11));
  const Json& endemic = found["equilibria"][1];
  check_state(endemic, {{"S", 0.764946534901}, {"I", 0.308110761948}, {"R", 0.0224570393545}});
  check_numbers(endemic["characteristic_polynomial"], {1, 2.03298175, 0.9984170269, 0.09229744292}, 1e-8);
  CHECK(endemic["routh_hurwitz"]["conditions"][3]["name"] == "a1 * a2 - a3");
  CHECK_THAT(endemic["routh_hurwitz"]["conditions"][3]["value"].get<double>(),
             near(2.03298175 * 0.9984170269 - 0.09229744292, 1e-8));
  CHECK_THAT(endemic["reason"], Contains("not a theorem"));
  CHECK(verdicts_of(found) == "ppprrr");
  CHECK_THAT(found["claims"][4]["detail"], Contains("I = -0.7779"));

  const Json free = analysis_of(text, "--scenario disease_free");
  CHECK_THAT(free["reproduction_number"]["value"].get<double>(), near(0.85641522616, 1e-10));
  REQUIRE(free["equilibria"].size() == 1);
  CHECK(free["equilibria"][0]["stability"] == "stable");
  CHECK(free["endemic_below_threshold"] == false);
  CHECK(free["global_stability"]["verdict"] == "undecided");

  const Json backward = analysis_of(text, "--scenario backward_bifurcation");
  REQUIRE(backward["equilibria"].size() == 3);
  check_state(backward["equilibria"][1], {{"I", 0.0817870916643}});
  check_state(backward["equilibria"][2], {{"I", 0.895690976224}});
  CHECK(backward["equilibria"][1]["stability"] == "unstable");
  CHECK(backward["equilibria"][2]["stability"] == "stable");
  CHECK(backward["endemic_below_threshold"] == true);
  CHECK(backward["global_stability"]["verdict"] == "refuted");
}

TEST_CASE("the Wuhan model is well posed only for a fraction of a day") {
  const Json found = analysis_of(model_text("covid_sirs_abc"));
  CHECK_THAT(found["reproduction_number"]["value"].get<double>(), near(1.03200532723, 1e-11));
  check_state(found["equilibria"][1],
              {{"P", 0.0353679560601}, {"I", 0.00112555173315}, {"R", 4.53937450732e-6}});
  CHECK(found["equilibria"][1]["stability"] == "stable");
  CHECK(verdicts_of(found) == "p");
  CHECK_THAT(found["claims"][0]["detail"], Contains("11.084, lies outside"));
  CHECK(found["well_posedness"]["positivity"]["verdict"] == "proved");
  CHECK(found["well_posedness"]["bound"]["initial_inside"] == false);

  const Json& lipschitz = found["well_posedness"]["lipschitz"];
  const double l = lipschitz["constant"];
  const double top = lipschitz["region"]["P"][1];
  CHECK(top >= 11);
  // The row of P in the Jacobian, at the region's far corner.
  CHECK_THAT(l, near(0.58 * top * (2 + 3 * 0.00197 * top) + 0.02 + 0.09871, 1e-9));
  const auto gain = [](double time) {
    return (0.05 + 0.95 * std::pow(time, 0.95) / std::tgamma(1.95)) / (0.05 + 0.95 / std::tgamma(0.95));
  };
  const double longest = lipschitz["longest_horizon"];
  CHECK_THAT(lipschitz["contraction_constant"].get<double>(), near(l * gain(60), 1e-12));
  CHECK_THAT(l * gain(longest), near(1, 1e-12));
  CHECK(lipschitz["ulam_hyers_constant"].is_null());
  CHECK_THAT(lipschitz["ulam_hyers_constant_at_half_longest"].get<double>(),
             near(gain(longest / 2) / (1 - l * gain(longest / 2)), 1e-12));
}

TEST_CASE("the quarantine model has no disease-free state") {
  const Json found = analysis_of(model_text("covid_quarantine"));
  CHECK(found["reproduction_number"].is_null());
  CHECK_THAT(found["reproduction_number_note"], Contains("phi * C_S"));
  REQUIRE(found["equilibria"].size() == 1);
  check_state(found["equilibria"][0], {{"C_S", 2.89709990389},
                                       {"C_A", 3.64807954485e-7},
                                       {"C_Q", 8.5127169262e-7},
                                       {"C_R", 1.1107719912e-6}});
  CHECK(found["equilibria"][0]["stability"] == "stable");
  CHECK(found["jacobian"][0][3] == "psi");
  CHECK(found["well_posedness"]["bound"]["formula"] == "Lambda / mu");
  CHECK(verdicts_of(found) == "prrr");
  CHECK(run_fmodc("analyse covid_quarantine --strict").status == 4);
  CHECK(run_fmodc("analyze covid_sirs_abc --strict").status == 0);
}

TEST_CASE("the Brusselator is stable or not according to its orders") {
  const auto at_orders = [](double x, double y, double b = 3) {
    return analysis_of(fmt::format(
        "compartment x = 1;compartment y = 2;x' = 1 - ({2} + 1) * x + x^2 * y;y' = {2} * x - x^2 * y;"
        "derivative caputo({0}) for x;derivative caputo({1}) for y",
        x, y, b))["equilibria"][0];
  };
  const Json below = at_orders(0.66, 0.66);
  CHECK(below["stability"] == "stable");
  CHECK(below["routh_hurwitz"]["holds"] == false);
  CHECK_THAT(below["reason"], Contains("only sufficient"));
  CHECK_THAT(below["critical_order"].get<double>(), near(2.0 / 3, 1e-13));
  CHECK(at_orders(0.67, 0.67)["stability"] == "unstable");
  CHECK(at_orders(0.7, 0.5)["stability"] == "stable");
  CHECK(at_orders(0.4, 0.9)["stability"] == "unstable");
  CHECK(at_orders(1.3, 0.8)["stability"] == "unstable");
  CHECK(at_orders(2.0 / 3, 2.0 / 3)["stability"] == "undecided");
  CHECK(at_orders(1, 1, 2)["stability"] == "undecided");
}

}  // namespace fmodc::test
