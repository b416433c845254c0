#include <fmt/format.h>

#include <numbers>

#include "tests/support/support.hpp"

// Values without a formula beside them come from SciPy's DOP853 at a tolerance of 3e-14, with its events.
namespace fmodc::test {
namespace {

using std::numbers::pi;

const std::array<std::string, 5> kOperators = {"classical", "caputo(0.8)", "abc(0.9)",
                                               "caputo_fabrizio(0.85)", "caputo(0.9, fractal = 0.9)"};

std::string sir(const std::string& contact, const std::string& treatment) {
  return fmt::format(
      "compartment S = 1e6;compartment I = 1;compartment R = 0;flow S -> I : {} * S * I / 1e6;flow I -> R : "
      "0.1 * I + {};time 0 to 365 every 5",
      contact, treatment);
}

}  // namespace

TEST_CASE("a kink in a compartment is located") {
  const auto infected_at_100 = [](const std::string& text) {
    return last_value(solve(text, at_times({100})), 1);
  };
  CHECK_THAT(infected_at_100(sir("0.3", "0.05 * max(0, I - 250000)")), near(65309.714723568744, 1e-8));
  CHECK_THAT(infected_at_100(sir("(0.2 + 0.1 * abs(S - R) / 1e6)", "0")), near(83651.27882196265, 1e-8));
  const Simulation capped = solve(
      "compartment S = 1e6;compartment I = 1;compartment R = 0;flow S -> I : 0.4 * S * I / (S + I + R);"
      "flow I -> R : 0.1 * I;flow I -> R : 0.2 * min(I, 1000);time 0 to 365",
      at_times({95}));
  CHECK_THAT(last_value(capped, 1), near(296578.20787197043, 1e-8));
}

TEST_CASE("a kink in a compartment has its closed form under a memory") {
  // The clock is t exactly, so y is the integral of order 0.6 of max(0, t - 1).
  const Simulation run = solve(
      "compartment y = 0;compartment c = 0;derivative caputo(0.6) for y;c' = 1;y' = max(0, c - 1);time 0 to "
      "3");
  CHECK_THAT(last_value(run), near(std::pow(2, 1.6) / std::tgamma(2.6), 1e-9));
}

TEST_CASE("min agrees with its if form under every operator") {
  for (const std::string& derivative : kOperators) {
    INFO(derivative);
    const Simulation with_if =
        solve(sir("0.4", "0.2 * (if I < 1000 then I else 1000)") + ";derivative " + derivative);
    for (const std::string form : {"min(I, 1000)", "min(1000, I)", "(I + 1000 - abs(I - 1000)) / 2"}) {
      const Simulation run = solve(sir("0.4", "0.2 * " + form) + ";derivative " + derivative);
      REQUIRE_FALSE(run.failure);
      CHECK(distance(run.samples, with_if.samples, 3).size < 2e-8);
    }
  }
}

TEST_CASE("a jump at the start can pass a kink") {
  // y = 1 + min(1.5 y, 4) / 2 has the root 3, while the first branch alone gives 4. After that y rises at 4
  // / 2.
  const Simulation run =
      solve("derivative caputo_fabrizio(0.5);compartment y = 1;y' = min(1.5 * y, 4);time 0 to 1");
  CHECK_THAT(last_value(run), near(5, 1e-10));
}

TEST_CASE("a kink on which the solution comes to rest costs few steps") {
  const Simulation run = solve(
      "compartment z = 0;compartment x = 1;compartment y = 2;x' = y - x;y' = x - y;z' = abs(x - y);time 0 to "
      "1e6");
  CHECK_THAT(last_value(run), near(0.5, 1e-7));
  CHECK(run.steps < 300);
}

TEST_CASE("the briefest excursion over a threshold is seen") {
  // x = t (2 - t) is above 1 - d for a time of 2 sqrt(d).
  for (const double depth : {1e-2, 1e-5, 1e-8}) {
    const std::string start = "compartment z = 0;compartment x = 0;x' = 2 - 2 * t;time 0 to 1.7;z' = ";
    CHECK_THAT(last_value(solve(start + fmt::format("x > 1 - {}", depth))), near(2 * std::sqrt(depth), 1e-6));
    CHECK_THAT(last_value(solve(start + fmt::format("max(0, x - (1 - {}))", depth))),
               near(4 * std::pow(depth, 1.5) / 3, depth < 1e-6 ? 1e-2 : 1e-7));
  }
  // The threshold moves far faster than anything that the steps follow.
  CHECK_THAT(last_value(solve(
                 "compartment z = 0;compartment x = 1;x' = 0;z' = x + sin(5 * t) > 1.999;time 0 to 200")),
             near(159 * 2 * std::acos(0.999) / 5, 1e-8));
}

TEST_CASE("a condition on a slowly moving state is passed") {
  const std::string slow =
      "compartment z = 0;compartment x = 1 - 1e-7;x' = 1e-8;z' = if x > 1 then 1 else 0;time 0 to 100";
  CHECK_THAT(last_value(solve(slow)), near(90, 1e-8));
  // x rises by 1e-8 sqrt(t) / Γ(1.5), and reaches 1 at t = 25 π.
  const Simulation memory = solve(slow + ";derivative caputo(0.5)");
  REQUIRE_FALSE(memory.failure);
  CHECK_THAT(last_value(memory), near(std::sqrt(100 - 25 * pi) / std::tgamma(1.5), 1e-6));
  for (const std::string& derivative : kOperators) {
    INFO(derivative);
    CHECK_FALSE(solve("compartment S = 1e9;compartment I = 1;flow S -> I : 0.3 * S * I / 1e9;flow I -> : (if "
                      "S < 1e9 - 20 then 0.05 else 0.1) * I;"
                      "time 0 to 600;derivative " +
                      derivative)
                    .failure);
  }
}

TEST_CASE("a pulse that a compartment drives is not missed") {
  const std::vector<std::pair<std::string, double>> areas = {
      {"exp(-((c - 200) / 0.1)^2)", 0.1 * std::sqrt(pi)},
      {"exp(-100 * c^2 + 20000 * c - 1000000)", 0.1 * std::sqrt(pi)},
      {"tanh(200 * (c - 200)) - tanh(200 * (c - 200.1))", 0.2},
      {"1 / cosh(50 * (c - 123))^2", 0.04},
      {"1 / (1 + (100 * (c - 123))^4)", pi / std::numbers::sqrt2 / 100},
      {"sin(pi * c / 73)^20000", 365 / std::sqrt(pi) * std::exp(std::lgamma(10000.5) - std::lgamma(10001))},
      {"max(0, 1 - 100 * abs(c - 77))", 0.01},
      {"200 < c < 200.001", 0.001}};
  for (const auto& [pulse, area] : areas) {
    INFO(pulse);
    CHECK_THAT(last_value(solve("compartment y = 0;compartment c = 0;c' = 1;time 0 to 365;y' = " + pulse)),
               near(area, 1e-7));
  }
  for (const std::string& derivative : kOperators) {
    INFO(derivative);
    const auto driven_by = [&](const std::string& clock) {
      return last_value(
          solve(fmt::format("compartment y = 1;compartment c = 0;c' = 1;y' = exp(-(({} - 200) / 0.1)^2);time "
                            "0 to 365;derivative {} for y",
                            clock, derivative)));
    };
    CHECK_THAT(driven_by("c"), near(driven_by("t"), 1e-8));
  }
}

TEST_CASE("a pulse written as an expanded polynomial takes few steps") {
  const std::string start = "compartment y = 0;time 0 to 365;y' = ";
  const Simulation smooth = solve(start + "exp(-1000 * t^2 + 400000 * t - 40000000)");
  CHECK_THAT(last_value(smooth), near(std::sqrt(pi / 1000), 1e-7));
  CHECK(smooth.steps < 1000);
  const Simulation kinked = solve(start + "max(0, -1000 * t^2 + 400000 * t - 39999000)");
  CHECK_THAT(last_value(kinked), near(4000.0 / 3, 1e-8));
  CHECK(kinked.steps < 1000);
}

TEST_CASE("a model that slides along its switch is told a form that runs") {
  for (const std::string derivative : {"caputo(0.9)", "abc(0.9)", "caputo_fabrizio(0.9)"}) {
    INFO(derivative);
    const std::string start =
        "parameter doses = 5;compartment S = 100;compartment I = 1;flow I -> : 0.1 * I;time 0 to "
        "100;derivative " +
        derivative + ";flow S -> : ";
    const Simulation run = solve(start + "if S > 0 then doses else 0");
    REQUIRE(run.failure);
    CHECK(run.failure->code == Code::EndlessSwitching);
    CHECK_THAT(run.failure->message, Contains("`S > 0`") && Contains("the flow S ->"));
    CHECK_THAT(run.failure->help, Contains("`min(doses, S / 0.01)`"));
    CHECK_THAT(last_value(solve(start + "min(doses, S / 0.01)")), within(0, 0.01));
  }
  for (const std::string derivative : {"classical", "caputo(0.7)"}) {
    const Simulation delayed = solve(
        "compartment S = 1e6;compartment E = 0;compartment I = 1;flow E -> I : 0.3 * E;flow I -> : 0.1 * I;"
        "flow S -> E : (if I > 100 then 0.05 else 0.3) * S * I / 1e6;time 0 to 5000;derivative " +
        derivative);
    REQUIRE(delayed.failure);
    CHECK_THAT(delayed.failure->message, Contains("`I > 100` switches"));
    CHECK(delayed.steps < 200'000);
  }
  const Simulation held = solve(sir("(if I > 1000 then 0.05 else 0.3)", "0"));
  REQUIRE(held.failure);
  CHECK_THAT(held.failure->help, Contains("min(1, max(0, (I - 1000)"));
}

}  // namespace fmodc::test
