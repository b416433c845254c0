#include <fmt/format.h>

#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int k = 0; k < times; ++k) all += text;
  return all;
}

// f1, f2, ... each made of the one before, which `body` writes as {0}.
std::string stacked_functions(const std::string& body, int levels) {
  std::string text = "function f0(x) = x * x + 1\n";
  for (int k = 1; k <= levels; ++k)
    text +=
        fmt::format("function f{}(x) = {}\n", k, fmt::format(fmt::runtime(body), fmt::format("f{}", k - 1)));
  return text + fmt::format("y' = f{}(y)", levels);
}

// Under a cap of 1 GB and 30 s of processor time. A sanitizer needs far more of both.
Outcome capped(const std::string& statements, const std::string& command = "simulate m.fmod") {
  const Sandbox sandbox;
  sandbox.write("m.fmod", "compartment y = 1\ntime 0 to 1\n" + statements + "\n");
  return sandbox.run((kSanitizers.empty() ? "ulimit -v 1000000; ulimit -t 30; fmodc " : "fmodc ") + command);
}

}  // namespace

TEST_CASE("past a limit comes a refusal that names it") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"y' = " + repeated("(", 200'000) + "y" + repeated(")", 200'000), "200 levels"},
      {"y' = " + repeated("y[", 200'000), "200 levels"},
      {"y' = " + repeated("-", 200'000) + "y", "200 levels"},
      {"y' = " + repeated("y^", 200'000) + "y", "200 levels"},
      {"y' = sum(1" + repeated(" for i in 1..1", 2'000) + ")", "200 levels"},
      {"y' = 9^9^9^9 * y", "1e308"},
      {"y' = 0\nclaim equilibrium y = 1 / 9^9^9^9", "1e308"},
      {"y' = 1" + repeated("1", 100'000), "400 digits"},
      {"index patch = 1..2_000_000_000", "50000 for an index"},
      {"index a = 1..40000\ncompartment x[a, a] = 1", "2000000 terms"},
      {"y' = sum(1 for i in 1..40000, j in 1..40000 if i < 0)", "2000000 terms"},
      {"index a = 1..30000\ncompartment x[a] = 1\ncompartment z[a] = 1", "50000 compartments"},
      {"index a = 1..5000\ncompartment x[a] = 1\nlet N = sum(x)\nx[a]' = -x[a] / N", "10000000 derivatives"},
      {"index a = 1..1500\ncompartment x[a] = 1\nlet N = sum(x[i]^2 for i in a)\nx[a]' = -x[a] / N",
       "3000000 operations"},
      {"index a = 1..1200\ncompartment x[a] = 1\nlet N = sum(x)\nx[a]' = -N", "multiplications"},
      {stacked_functions("{0}(x) + {0}(x + 1)", 60), "2000000 terms"},
      {stacked_functions("{0}({0}(x))", 60), "200 levels"},
      {stacked_functions("{0}(x) + 1", 3000), "200 levels"},
      {"y' = y" + repeated("+y", 600'000), "500000 terms"},
      {repeated("infected y\n", 100'001), "100000 statements"},
      {repeated("#", 16'000'001), "16000000 bytes"}};
  for (const auto& [statements, limit] : cases) {
    const Outcome outcome = capped(statements);
    INFO(statements.substr(0, 80));
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("error[E106]") && Contains(limit));
  }
  CHECK_THAT(capped("index a = 1..1000\ncompartment x[a] = 1", "analyze m.fmod").err,
             Contains("1000 for an analysis"));
  CHECK_THAT(capped("y' = 0", "simulate m.fmod --every 1e-18").err, Contains("limit of 1e+08"));
  CHECK_THAT(capped("y' = 0", "simulate m.fmod" + repeated(" --set y=y+y", 60)).err,
             Contains("500000 terms"));
  CHECK_THAT(capped("y' = 1e3 * cos(1e6 * t) * y", "simulate m.fmod --to 1e6").err,
             Contains("limit on steps"));
}

TEST_CASE("a sum of 10,000 terms is ordinary") {
  for (const std::string& rate :
       {"1" + repeated(" - y / 5000", 10'000), std::string("1 - sum(i * y for i in 1..10000) / 25002500")}) {
    CHECK_THAT(csv_columns(capped("y' = " + rate).out)["y"].back(), near((1 + std::exp(-2.0)) / 2, 1e-8));
    CHECK(capped("y' = " + rate, "analyze m.fmod --format json").json()["equilibria"][0]["state"]["y"] ==
          0.5);
  }
}

TEST_CASE("exact numbers that grow too long leave the analysis to the numerical search") {
  const Json found =
      capped("y' = 1 - y * ((((1.000000000001^40)^40)^40)^40)^40", "analyze m.fmod --format json").json();
  CHECK_THAT(found["equilibria"][0]["state"]["y"].get<double>(), near(std::exp(-1.024e-4), 1e-7));
  CHECK(found["equilibria_complete"] == false);
}

}  // namespace fmodc::test
