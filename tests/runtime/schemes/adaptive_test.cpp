#include <fmt/format.h>

#include <functional>
#include <numbers>

#include "compiler/special_functions.hpp"
#include "runtime/schemes/radau.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

void check_against(const std::string& text, const std::function<double(double)>& exact,
                   double margin = 1e-8) {
  INFO(text);
  const Simulation run = solve(text + ";time 0 to 20", at_times({0.001, 0.1, 0.77, 3, 9.5, 20}));
  REQUIRE_FALSE(run.failure);
  for (std::size_t row = 1; row < run.times.size(); ++row) {
    const double expected = exact(run.times[row]);
    INFO("t = " << run.times[row]);
    CHECK_THAT(run.samples.row(row)[0], within(expected, margin * std::max(1.0, std::abs(expected))));
  }
}

void check_failure(const std::string& text, Code code, const std::string& words) {
  INFO(text);
  const Simulation run = solve(text + ";time 0 to 10");
  REQUIRE(run.failure);
  CHECK(describe(run.failure->code).id == describe(code).id);
  CHECK_THAT(run.failure->message, Contains(words));
  CHECK(run.steps < 50'000);
}

}  // namespace

TEST_CASE("the stage rule integrates powers exactly") {
  for (int power = 0; power <= 14; ++power) {
    Lanes values{};
    for (std::size_t i = 0; i < kLanes; ++i) values.set(i, std::pow(radau::kNodes[i], power));
    CHECK_THAT(sum_of(radau::kWeights * values), near(1.0 / (power + 1), 1e-15));
    for (const double k : {0.1, 1.0, 1.9}) {
      const double exact =
          std::tgamma(power + 1) / std::tgamma(power + 1 + k) * std::pow(radau::kNodes[3], power + k);
      if (power < 8) CHECK_THAT((radau::integration_matrix(k) * values)[3], within(exact, 1e-15));
    }
  }
}

TEST_CASE("Caputo decay is the Mittag-Leffler function at every order") {
  for (const double k :
       {0.02, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.999999, 1.0, 1.000001, 1.1, 1.3, 1.5, 1.7, 1.9}) {
    const std::string slope = k > 1 ? "slope 0.5" : "";
    check_against(fmt::format("derivative caputo({});compartment y = 1 {};y' = -2 * y", k, slope),
                  [k](double t) {
                    const double z = -2 * std::pow(t, k);
                    return mittag_leffler(k, 1, z) + (k > 1 ? 0.5 * t * mittag_leffler(k, 2, z) : 0);
                  });
  }
}

TEST_CASE("ABC and Caputo-Fabrizio decay have their closed forms") {
  for (const double order : {0.1, 0.3, 0.5, 0.7, 0.9, 0.999999, 1.0}) {
    // y = 1 - 2 a y - 2 b I^k y, so y = E_k(-2 b t^k / (1 + 2 a)) / (1 + 2 a).
    const auto decay = [order](double normalization, double k) {
      return [=](double t) {
        const double damping = 1 + 2 * (1 - order) / normalization;
        return mittag_leffler(k, 1, -2 * order / normalization * std::pow(t, k) / damping) / damping;
      };
    };
    const auto text = [order](const char* form) {
      return fmt::format("compartment y = 1;y' = -2 * y;derivative {}",
                         fmt::format(fmt::runtime(form), order));
    };
    check_against(text("abc({})"), decay(1 - order + order / std::tgamma(order), order));
    check_against(text("abc({}, normalization = 2)"), decay(2, order));
    check_against(text("caputo_fabrizio({})"), decay(1, 1));
  }
}

TEST_CASE("a constant rate with a fractal dimension has its closed form") {
  for (const double order : {0.1, 0.5, 0.8, 0.999999, 1.0, 1.5, 1.9}) {
    for (const double theta : {0.3, 0.6, 0.96}) {
      const auto exact = [theta](double a, double b, double k) {
        return [=](double t) {
          return 1 + a * theta * std::pow(t, theta - 1) +
                 b * std::tgamma(theta + 1) / std::tgamma(theta + k) * std::pow(t, theta + k - 1);
        };
      };
      const auto text = [&](const char* name, const char* extra) {
        return fmt::format("compartment y = 1;y' = 1;derivative {}({}, {}fractal = {})", name, order, extra,
                           theta);
      };
      if (order <= 1) check_against(text("caputo_fabrizio", ""), exact(1 - order, order, 1));
      if (order + theta <= 1) continue;
      check_against(text("caputo", ""), exact(0, 1, order));
      if (order <= 1) check_against(text("abc", "normalization = 1, "), exact(1 - order, order, order));
    }
  }
  check_against("compartment y = 1;y' = -y;derivative caputo(1, fractal = 0.4)",
                [](double t) { return std::exp(-std::pow(t, 0.4)); });
}

TEST_CASE("each compartment can have its own operator") {
  // z = t^0.4 / Γ(1.4), and y is its ABC integral.
  check_against(
      "compartment y = 0;compartment z = 0;y' = z;z' = 1;derivative caputo(0.4);derivative abc(0.7, "
      "normalization = 1) for y",
      [](double t) {
        return 0.3 * std::pow(t, 0.4) / std::tgamma(1.4) + 0.7 * std::pow(t, 1.1) / std::tgamma(2.1);
      });
}

TEST_CASE("the Brusselator with two orders has its published value") {
  for (const double tolerance : {1e-8, 1e-10}) {
    const Simulation run = solve(read_file(kSourceDir / "tests/reference/brusselator_two_orders.fmod"),
                                 at_times({220}, tolerance));
    CHECK_THAT(last_value(run, 0), near(1.0097684171, tolerance));
    CHECK_THAT(last_value(run, 1), near(2.1581264031, tolerance));
  }
}

TEST_CASE("a short pulse late in a quiet run is not missed") {
  const std::string box = "if t > 900 and t < 900.1 then 10 else 0";
  for (const std::string& pulse :
       {box, std::string("10 * (abs(t - 900) < 0.05)"), std::string("20 * max(0, 1 - 20 * abs(t - 900))"),
        std::string("exp(-((t - 900) / 0.05)^2) / (0.05 * sqrt(pi))"),
        std::string("10 * (floor(10 * t) == 9000)"),
        std::string("5 * (tanh(500 * (t - 900)) - tanh(500 * (t - 900.1)))"),
        std::string("if mod(t, 900) > 899.9 then 10 else 0")}) {
    INFO(pulse);
    CHECK_THAT(last_value(solve("compartment y = 1;time 0 to 1000;y' = " + pulse)), near(2, 1e-8));
  }
  const double remembered = 10 * (std::pow(100, 0.6) - std::pow(99.9, 0.6)) / std::tgamma(1.6);
  CHECK_THAT(last_value(solve("derivative caputo(0.6);compartment y = 0;time 0 to 1000;y' = " + box)),
             near(remembered, 1e-8));
}

TEST_CASE("a jump in f moves y at the instant that the condition says") {
  const auto at_five = [](const std::string& condition) {
    return last_value(solve("derivative caputo_fabrizio(0.5);compartment y = 0;time 0 to 5;y' = if " +
                            condition + " then 0 else 2"));
  };
  CHECK_THAT(at_five("t < 5"), within(1, 1e-14));
  CHECK(at_five("t <= 5") == 0);
}

TEST_CASE("a condition on the state is located") {
  const std::string rate = ";compartment y = 0;y' = if y < 1 then 1 else 3";
  check_against(rate, [](double t) { return t + 2 * std::max(t - 1, 0.0); });
  check_against("derivative caputo_fabrizio(0.5)" + rate,
                [](double t) { return t < 1 ? (1 + t) / 2 : 0.5 + 1.5 * t; });
  check_against("derivative caputo(0.5)" + rate, [](double t) {
    return (std::sqrt(t) + 2 * std::sqrt(std::max(t - std::numbers::pi / 4, 0.0))) / std::tgamma(1.5);
  });
  for (const std::string emptying : {"-sqrt(max(y, 0))", "if y > 0 then -sqrt(y) else 0"}) {
    check_against("compartment y = 1;y' = " + emptying,
                  [](double t) { return std::pow(std::max(1 - t / 2, 0.0), 2); });
  }
}

TEST_CASE("stiff models take few steps") {
  // Robertson's problem, with the reference values of the Test Set for IVP Solvers.
  const Simulation run = solve(
      "compartment A = 1;compartment B = 0;compartment C = 0;flow A -> B : 0.04 * A;"
      "flow B -> A : 1e4 * B * C;flow B -> C : 3e7 * B^2;time 0 to 1e11");
  CHECK_THAT(last_value(run, 0), near(2.083340149701255e-8, 1e-7));
  CHECK_THAT(last_value(run, 1), near(8.333360770334713e-14, 1e-7));
  CHECK(run.steps < 500);
  check_against(
      "derivative caputo(0.5);compartment y = 1;y' = -1e6 * y",
      [](double t) { return mittag_leffler(0.5, 1, -1e6 * std::sqrt(t)); }, 1e-11);
}

TEST_CASE("a compartment that nearly dies out comes back on time") {
  CHECK_THAT(last_value(solve("compartment y = 1;y' = if t < 100 then -y else y;time 0 to 200")),
             near(1, 1e-8));
}

TEST_CASE("rounding noise in a rate does not stall the steps") {
  const Simulation run = solve("compartment y = 1;y' = atan(1) - atan(1 + y);time 0 to 1000");
  CHECK_THAT(last_value(run), within(0, 1e-14));
  CHECK(run.steps < 500);
}

TEST_CASE("a large local term does not stall the steps") {
  // Under Caputo-Fabrizio, y' = -y with w = theta t^(theta - 1) has u = (1 + a w) y obeying u' = -b w u / (1
  // + a w). For theta = a = b = 1/2 that integrates in closed form.
  check_against("derivative caputo_fabrizio(0.5, fractal = 0.5);compartment y = 1;y' = -y", [](double t) {
    const double root = std::sqrt(t);
    return std::exp(-root / 2) * std::pow(1 + 4 * root, 0.125) / (1 + 0.25 / root);
  });
  // Noise in one rate reaches the other compartments through the local term.
  for (const std::string derivative :
       {"abc(0.6, fractal = 0.8)", "caputo_fabrizio(0.5, fractal = 0.6)", "caputo_fabrizio(0.7)"}) {
    const Simulation run = solve(
        "compartment S = 1e7;compartment E = 0;compartment I = 1;compartment R = 0;"
        "flow S -> E : 0.9 * S * (1 - exp(-I / 1e7));flow E -> I : 0.3 * E;flow I -> R : 0.1 * I;"
        "flow R -> S : 0.01 * R;time 0 to 300;derivative " +
            derivative,
        at_times({300}, 1e-10));
    CHECK_THAT(last_value(run, 0) + last_value(run, 1) + last_value(run, 2) + last_value(run, 3),
               near(1e7 + 1, 1e-10));
  }
}

TEST_CASE("memory starts at the start time") {
  CHECK_THAT(last_value(solve("derivative caputo(0.8, fractal = 0.7);compartment y = 0;y' = 1;time -3 to 1")),
             near(std::tgamma(1.7) / std::tgamma(1.5) * 2, 1e-9));
}

TEST_CASE("the output times never change the answer") {
  const std::string text = read_file(kSourceDir / "tests/reference/seirs_abc.fmod");
  SimulateOptions dense;
  dense.times.every = 0.7;
  const Simulation many = solve(text, dense);
  CHECK(many.times[3] == 2.1);
  CHECK(many.times.back() == 600);
  CHECK(last_value(solve(text, at_times({350})), 2) == many.samples.row(500)[2]);
  CHECK(last_value(solve(text), 2) == last_value(many, 2));
  const Simulation odd = solve("compartment y = 1;y' = -y;time 0 to 2.345 every 1");
  CHECK(odd.times == std::vector<double>{0, 1, 2, 2.345});
  CHECK_THAT(last_value(odd), near(std::exp(-2.345), 1e-10));
}

TEST_CASE("a failure names its time and place and cause") {
  check_failure("compartment y = 1;y' = y^2", Code::BlowUp, "at t = 1, y blows up");
  check_failure("derivative caputo(0.3);compartment y = 1;y' = y^2", Code::BlowUp, "y blows up");
  check_failure("compartment y = 1;y' = -1 / y", Code::BlowUp, "at t = 0.5, the rate of y becomes infinite");
  check_failure("compartment y = 1;compartment z = 0;y' = -1;flow -> z : log(y)", Code::NotANumber,
                "at t = 1, the flow -> z is not a number: `log(y)` takes the logarithm");
  check_failure("derivative abc(0.7);compartment y = 1;compartment z = 0;y' = -1;z' = log(y)",
                Code::NotANumber, "`log(y)`");
  check_failure("derivative abc(0.7);compartment y = -1;y' = sqrt(y)", Code::NotANumber, "at t = 0,");
  check_failure("derivative abc(0.5);compartment y = 1;y' = y^2", Code::SingularLocalTerm, "at t = 0,");
  check_failure("derivative caputo_fabrizio(0.5);compartment y = 1;y' = t * y", Code::SingularLocalTerm,
                "at t = 2,");
  // Two growth rates pass 1 / a together, so the determinant keeps its sign.
  check_failure("derivative caputo_fabrizio(0.5);compartment y = 1;compartment z = 1;y' = 3 * y;z' = 3 * z",
                Code::SingularLocalTerm, "at t = 0,");
  check_failure("derivative caputo(0.5);compartment y = 0;y' = if y < 1 then 1 else 0.5",
                Code::EndlessSwitching, "at t = 0.78539");
}

TEST_CASE("peaks come from the continuous solution") {
  SimulateOptions options;
  options.find_peaks = true;
  const Simulation run =
      solve("compartment y = 0;y' = (1 - t) * exp(-t);output z = y * t;time 0 to 10 every 5", options);
  CHECK_THAT(run.peaks[0].value, near(std::exp(-1), 1e-9));
  CHECK_THAT(run.peaks[0].time, near(1, 1e-7));
  CHECK_THAT(run.peaks[1].value, near(4 * std::exp(-2), 1e-9));
  CHECK_THAT(run.peaks[1].time, near(2, 1e-7));
}

}  // namespace fmodc::test
