#include <fmt/format.h>

#include <random>

#include "runtime/analysis/stability/hurwitz.hpp"
#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

Matrix random_matrix(std::mt19937& random, std::size_t size, double shift) {
  std::normal_distribution<double> entry(0, 1 / std::sqrt(static_cast<double>(size)));
  Matrix a(size, Vector(size));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) a[i][j] = entry(random) - (i == j ? shift : 0);
  }
  return a;
}

int check_formulas(const std::string& text, const Json& found, const CompileOptions& options) {
  int checked = 0;
  const auto check = [&](const Json& formula, const Json& state, double value, double margin = 0) {
    if (formula.is_null()) return;
    INFO(formula);
    CHECK_THAT(read_back(text, formula, state, options), within(value, 1e-8 * std::abs(value) + margin));
    ++checked;
  };
  if (const Json& r0 = found["reproduction_number"]; !r0.is_null()) {
    check(r0["formula"], Json::object(), r0["value"]);
    for (const std::string matrix : {"F", "V"}) {
      const Json formulas = r0[matrix].flatten();
      for (const auto& [at, formula] : formulas.items())
        check(formula, r0["disease_free_state"], r0[matrix + "_values"][Json::json_pointer(at)]);
    }
  }
  for (const Json& equilibrium : found["equilibria"]) {
    const Json& state = equilibrium["state"];
    for (const auto& [name, formula] : equilibrium["formulas"].items())
      check(formula, Json::object(), state[name]);
    for (const Json& condition : equilibrium["routh_hurwitz"]["conditions"])
      check(condition["formula"], state, condition["value"]);
    check(equilibrium["polynomial"], state, 0, 1e-12);
  }
  const Json& bound = found["well_posedness"]["bound"];
  if (!bound["value"].is_null()) check(bound["formula"], Json::object(), bound["value"]);

  // The Jacobian, against differences of the rates.
  const ModelPtr model = model_of(text, options);
  for (std::size_t j = 0; j < model->compartments.size(); ++j) {
    const auto rates_at = [&](double x) {
      Vector state(model->compartments.size(), 1);
      state[j] = x;
      return evaluate(model->graph, {}, 0, state);
    };
    for (std::size_t i = 0; i < model->compartments.size(); ++i) {
      const NodeId rate = model->compartments[i].rate.node;
      check(found["jacobian"][i][j], Json::object(),
            (rates_at(1 + 1e-5)[rate] - rates_at(1 - 1e-5)[rate]) / 2e-5, 1e-8);
    }
  }
  return checked;
}

}  // namespace

TEST_CASE("Routh-Hurwitz agrees with the eigenvalues on random matrices") {
  std::mt19937 random(1);
  int stable = 0;
  for (std::size_t trial = 0; trial < 400; ++trial) {
    const std::size_t size = 1 + trial % 10;
    const Matrix a = random_matrix(random, size, 0.6);
    const Linearization local{a, Matrix(size, Vector(size, 1e-16)), std::vector<Operator>(size), 0};
    LocalStability found = judge(local);
    add_hurwitz(found, local);
    CHECK(found.hurwitz_holds == (found.eigenvalues.front().real() < 0));
    CHECK(found.hurwitz_holds == (found.verdict == Stability::Stable));
    stable += found.hurwitz_holds ? 1 : 0;
  }
  CHECK(stable > 100);
  CHECK(stable < 300);
}

TEST_CASE("the argument principle counts what the eigenvalues of a commensurate system show") {
  std::mt19937 random(2);
  for (std::size_t trial = 0; trial < 60; ++trial) {
    // An order of m / 4 is a chain of m compartments of order 1 / 4.
    const Matrix a = random_matrix(random, 3, 0.3);
    std::vector<Operator> operators;
    Indices first = {0};
    for (std::size_t i = 0; i < 3; ++i) {
      const std::size_t links = 1 + random() % 7;
      operators.push_back({.k = static_cast<double>(links) / 4});
      first.push_back(first.back() + links);
    }
    Matrix chained(first.back(), Vector(first.back(), 0));
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t row = first[i]; row + 1 < first[i + 1]; ++row) chained[row][row + 1] = 1;
      for (std::size_t j = 0; j < 3; ++j) chained[first[i + 1] - 1][first[j]] = a[i][j];
    }
    const auto unstable = [](Complex z) { return std::abs(std::arg(z)) < std::acos(-1) / 8; };
    CHECK(count_unstable_zeros(a, operators).value_or(-1) ==
          std::ranges::count_if(spectrum(chained).values, unstable));
  }
}

TEST_CASE("every printed formula reads back as the printed value") {
  std::mt19937 random(3);
  int checked = 0;
  for (const std::string name : {"covid_seirs", "covid_seirs_reduced", "covid_sirs_fractal", "covid_sirs_abc",
                                 "covid_quarantine", "closed_sir", "seir", "mosquitoes", "two_strains",
                                 "saturating", "non_rational", "superspreaders", "twelve_compartments"}) {
    const std::string text = model_text(name);
    const ModelPtr model = model_of(text);
    CompileOptions options;
    std::string flags;
    for (const Parameter& parameter : model->parameters) {
      options.settings.push_back(fmt::format("{0}={0}*0.{1}", parameter.name, 900 + random() % 100));
      flags += " --set '" + options.settings.back() + "'";
    }
    INFO(name << flags);
    checked += check_formulas(text, analysis_of(text, flags), options);
  }
  CHECK(checked > 600);
}

TEST_CASE("a simulation started near an equilibrium bears out the verdict") {
  std::mt19937 random(4);
  std::map<std::string, int> seen;
  for (int trial = 0; trial < 40; ++trial) {
    const Matrix a = random_matrix(random, 2, 0.1);
    const std::array<std::string, 5> operators = {"classical", "caputo(0.7)", "caputo(1.3)",
                                                  "caputo_fabrizio(0.8)", "abc(0.8)"};
    const std::string text = fmt::format(
        "compartment x = 1.0001;compartment y = 1.00007;x' = x * ({} * (x - 1) + {} * (y - 1));y' = y * ({} "
        "* (x - 1) + {} * (y - 1));"
        "derivative {} for x;derivative {} for y;time 0 to 2000",
        a[0][0], a[0][1], a[1][0], a[1][1], operators.at(random() % 5), operators.at(random() % 5));
    const Json equilibria = analysis_of(text)["equilibria"];
    const auto inner = std::ranges::find_if(
        equilibria, [](const Json& e) { return e["state"]["x"] == 1 && e["state"]["y"] == 1; });
    REQUIRE(inner != equilibria.end());
    const Simulation run = solve(text);
    double farthest = run.failure ? 1 : 0;
    for (std::size_t row = 150; row < run.samples.rows(); ++row)
      farthest =
          std::max(farthest, std::abs(run.samples.row(row)[0] - 1) + std::abs(run.samples.row(row)[1] - 1));
    INFO(text);
    CHECK((*inner)["stability"] == (farthest < 1e-4 ? "stable" : "unstable"));
    ++seen[(*inner)["stability"]];
  }
  CHECK(seen["stable"] > 5);
  CHECK(seen["unstable"] > 5);
}

}  // namespace fmodc::test
