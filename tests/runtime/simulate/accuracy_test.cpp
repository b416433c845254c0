#include <fmt/format.h>

#include "compiler/special_functions.hpp"
#include "tests/support/support.hpp"

// Values without a formula beside them come from SciPy's DOP853 at a tolerance of 1e-13 or finer.
namespace fmodc::test {
namespace {

std::string accuracy_warning(const Simulation& run) {
  const auto found = std::ranges::find(run.warnings, Code::LostAccuracy, &Diagnostic::code);
  return found == run.warnings.end() ? "" : found->message;
}

std::string sir_with_births(double turnover, double end) {
  return fmt::format(
      "compartment S = 1e6;compartment I = 1;flow -> S : {0} * 1e6;flow S -> : {0} * S;flow S -> I : 0.3 * S "
      "* I / 1e6;"
      "flow I -> : (0.1 + {0}) * I;time 0 to {1}",
      turnover, end);
}

}  // namespace

TEST_CASE("the epidemic after a deep trough comes on time") {
  const Simulation run = solve(sir_with_births(4e-5, 36500), at_times({18430, 36500}));
  CHECK_THAT(run.samples.row(1)[1], near(48650.006, 2e-8));
  CHECK_THAT(last_value(run, 0), near(293228.082, 1e-8));
  CHECK_THAT(last_value(run, 1), near(8336.663, 1e-7));
  CHECK(accuracy_warning(run).empty());
}

TEST_CASE("a decay keeps its digits to the end of the range of doubles") {
  CHECK_THAT(last_value(solve("compartment y = 1;y' = -y;time 0 to 700")), near(std::exp(-700), 1e-7));
  CHECK_THAT(last_value(solve("compartment y = 1;y' = if t < 700 then -y else y;time 0 to 1400")),
             near(1, 1e-7));
  // The operator's solution is exp(-t / 3) / 1.5.
  CHECK_THAT(last_value(solve("derivative caputo_fabrizio(0.5);compartment y = 1;y' = -y;time 0 to 2000")),
             near(std::exp(-2000.0 / 3) / 1.5, 1e-7));
}

TEST_CASE("past that range a later rise is said to be lost") {
  for (const std::string derivative : {"classical", "caputo_fabrizio(0.9)"}) {
    const Simulation lost = solve(sir_with_births(1e-5, 150'000) + ";derivative " + derivative);
    CHECK_THAT(accuracy_warning(lost), Contains("I falls below") && Contains("cannot be trusted"));
    CHECK_FALSE(lost.error_estimate);
  }
  // Here nothing would rise, and a later dose owes nothing to what was lost.
  const Simulation dosed = solve("compartment y = 1;y' = (1000 < t < 1001) - y;time 0 to 1002");
  CHECK_THAT(last_value(dosed), near(std::exp(-1) - std::exp(-2), 1e-8));
  CHECK(dosed.warnings.empty());
}

TEST_CASE("a compartment under a fractional power can die out") {
  const std::string text =
      "compartment S = 1000;compartment I = 1;flow S -> I : 0.3 * S * I^1.2 / 1000;flow I -> : 0.1 * I;time "
      "0 to 36500";
  const Simulation run = solve(text, at_times({2650, 3650, 36500}));
  REQUIRE_FALSE(run.failure);
  CHECK_THAT(run.samples.row(2)[1] / run.samples.row(1)[1], near(std::exp(-100), 1e-7));
  CHECK(last_value(run, 1) == 0);
  CHECK(run.warnings.empty());
  SimulateOptions absolute;
  absolute.scheme.tolerance.absolute = 1e-6;
  CHECK_FALSE(solve(text, absolute).failure);
}

TEST_CASE("a tiny inflow into an empty compartment keeps its digits") {
  const Simulation run = solve(
      "compartment y = 0;compartment N = 1e9;N' = 0;y' = 1e-12 * exp(-(t - 50)^2) + 0.2 * y;time 0 to 150");
  CHECK_THAT(last_value(run), near(1e-12 * std::sqrt(std::acos(-1.0)) * std::exp(20.01), 1e-7));
}

TEST_CASE("growth from beside an unstable equilibrium is followed") {
  const Simulation focus = solve(
      "compartment x = 1 + 2^-30;compartment y = 2.2;x' = 1 - 3.2 * x + x^2 * y;y' = 2.2 * x - x^2 * y;time "
      "0 to 400",
      at_times({300}));
  CHECK_THAT(last_value(focus), near(0.8697683539251314, 1e-5));
  // x - 1 = 2^-36 E_k(λ t^k), with λ = 1 for Caputo. ABC with B = 1 has a = b = 1/2 at this order.
  const std::string linear = "compartment x = 1 + 2^-36;compartment c = 0;c' = 1;time 0 to 25;";
  CHECK_THAT(last_value(solve(linear + "x' = x - 1;derivative caputo(0.7) for x")) - 1,
             near(0x1p-36 * mittag_leffler(0.7, 1, std::pow(25, 0.7)), 1e-3));
  CHECK_THAT(last_value(solve(linear + "x' = x - 1;derivative abc(0.5, normalization = 1) for x")) - 1,
             near(0x1p-35 * mittag_leffler(0.5, 1, 5), 1e-3));
}

TEST_CASE("an unstable equilibrium that is met exactly costs no steps") {
  CHECK(
      solve("compartment S = 1;compartment I = 0;S' = 2 - S - S * I;I' = 5 * S * I - I;time 0 to 1e6").steps <
      100);
  CHECK(solve("compartment x = 1;x' = x - 1;time 0 to 1e6").steps < 100);
}

TEST_CASE("rounding that limits the result is traced to its flow") {
  const auto with_seed = [](double people, double seed) {
    return solve(
        fmt::format("compartment S = {0};compartment I = {1};flow I -> : 0.1 * I;flow S -> I : S * (sqrt(4 + "
                    "2.4 * I / {0}) - 2) / 2;time 0 to 2000",
                    people, seed));
  };
  for (const double seed : {1e-9, 1e-3})
    CHECK_THAT(accuracy_warning(with_seed(1e9, seed)), Contains("rounding in the flow S -> I"));
  // Here the rate cancels only after the epidemic, when that no longer matters.
  CHECK(accuracy_warning(with_seed(1e4, 10)).empty());
}

TEST_CASE("a tighter tolerance costs few more steps and loses no digits") {
  const std::string text = read_file(kSourceDir / "tests/reference/brusselator_two_orders.fmod");
  const Simulation run = solve(text, at_times({20, 220}, 1e-13));
  CHECK(run.steps < 5000);
  const std::map<std::string, std::vector<double>> exact =
      csv_columns(read_file(kSourceDir / "tests/reference/brusselator_two_orders.csv"));
  // The reference itself is good to 1e-12 of the largest value, which is near 3.
  CHECK_THAT(run.samples.row(1)[0], within(exact.at("x").back(), 3e-12));
}

TEST_CASE("the error estimate covers the true error") {
  for (const double tolerance : {1e-3, 1e-6, 1e-8, 1e-11, 1e-13}) {
    for (const double k : {0.4, 1.0, 1.7}) {
      INFO("order " << k << ", tolerance " << tolerance);
      const Simulation run =
          solve(fmt::format("derivative caputo({});compartment y = 1;y' = -2 * y;time 0 to 20", k),
                at_times({0.3, 1, 7, 20}, tolerance));
      double error = 0;
      for (std::size_t row = 0; row < run.times.size(); ++row)
        error = std::max(error, std::abs(run.samples.row(row)[0] -
                                         mittag_leffler(k, 1, -2 * std::pow(run.times[row], k))));
      CHECK(error <= 2 * run.error_estimate.value());
      CHECK(run.error_estimate.value() <= std::max(tolerance, 1e-11));
    }
  }
  // The solution is sin(t), and every error grows like exp(t).
  const Simulation unstable =
      solve("compartment y = 0;y' = y - sin(t) + cos(t);time 0 to 30", at_times({1.5, 30}));
  CHECK(std::abs(last_value(unstable) - std::sin(30)) <= 10 * unstable.error_estimate.value());
  CHECK_THAT(accuracy_warning(unstable), Contains("differs by"));
}

TEST_CASE("a long chain is followed as far as it is reached") {
  for (const int length : {200, 600}) {
    std::string text = "time 0 to 10 every 10;compartment x0 = 1";
    for (int i = 1; i < length; ++i)
      text += fmt::format(";compartment x{1} = 0;flow x{0} -> x{1} : x{0}", i - 1, i);
    const Simulation run = solve(text);
    // The Poisson distribution, here 4e-27.
    const double error =
        std::abs(last_value(run, 60) / std::exp(60 * std::log(10.0) - 10 - std::lgamma(61.0)) - 1);
    CHECK(error <= run.error_estimate.value());
    CHECK(run.error_estimate.value() < 1e-7);
    CHECK(run.warnings.empty());
  }
}

TEST_CASE("simulate shows its error estimate") {
  const std::string model = "parameter k = 1;compartment y = 1;y' = -k * y;time 0 to 1 every 1";
  const Json fixed =
      run_fmodc("simulate m.fmod --format json --scheme toufik-atangana --step 0.1 --vary k=1,2", model)
          .json();
  CHECK(fixed["runs"][0]["error_estimate"] < fixed["runs"][1]["error_estimate"]);
  CHECK(fixed["error_estimate"] == fixed["runs"][1]["error_estimate"]);
  CHECK(fixed["error_estimate"] >= std::abs(fixed["rows"][3][2].get<double>() - std::exp(-2)));
  CHECK(run_fmodc("simulate m.fmod --format json", model).json()["error_estimate"].get<double>() < 1e-8);
  CHECK_THAT(run_fmodc("simulate m.fmod --format text", model).out, Contains("Estimated error: "));
}

}  // namespace fmodc::test
