// tests/language/cancellation.fmod has the values of the forms themselves.
#include <random>

#include "compiler/operations.hpp"
#include "compiler/print.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

// Rich in the shapes that are rewritten.
std::string text_near_one(std::mt19937& random, int depth) {
  constexpr std::array kLeaves = {"1", "1", "x", "y", "k", "q", "2", "(-1)", "0.5"};
  constexpr std::array kShapes = {
      "(A + B)", "(A - B)", "(1 - A)",     "(A + 1)",       "(A * B)",
      "(A / B)", "exp(A)",  "log(A)",      "(A)^(B)",       "(-A)",
      "sqrt(A)", "tanh(A)", "(A - A * B)", "(A / (A + B))", "(log(A + B) - log(A))",
      "cos(A)",  "erf(A)",  "(1 - A + B)"};
  if (depth == 0) return kLeaves[random() % kLeaves.size()];
  const std::string a = text_near_one(random, depth - 1);
  const std::string b = text_near_one(random, static_cast<int>(random() % static_cast<unsigned>(depth)));
  std::string text;
  for (const char c : std::string_view(kShapes[random() % kShapes.size()]))
    text += c == 'A' ? a : (c == 'B' ? b : std::string(1, c));
  return text;
}

// As written, with each result moved by a share `noise`, which shows how much of the value is rounding.
double value_as_written(const Graph& graph, NodeId root, const Values& leaves, double noise) {
  Values values = leaves;
  for (const NodeId id : graph.reachable(root)) {
    const Node node = graph[id];
    if (is_leaf(node.op) || is_name(node.op)) continue;
    const double value = operation(node.op).evaluate(values[node.operand[0]], values[node.operand[1]],
                                                     values[node.operand[2]]);
    values[id] = value * (1 + noise * std::sin(static_cast<double>(id)));
  }
  return values[root];
}

const std::string kTinySeed =
    "parameter beta = 0.3;compartment S = 1e9;compartment I = 1e-9;compartment R = 0;infected I;"
    "flow I -> R : 0.1 * I;time 0 to 100;flow S -> I : ";

}  // namespace

TEST_CASE("an accurate form has the value of the written one") {
  std::mt19937 random(5);
  int compared = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const std::string text = text_near_one(random, 3);
    INFO(text);
    const ModelPtr model = model_of(
        "parameter k = 0.3;parameter q = 1 - k;compartment x = 0;compartment y = 0;y' = 0;x' = " + text);
    const Graph& graph = model->graph;
    const NodeId rate = model->rates()[0];
    std::uniform_real_distribution<double> anywhere(-1.5, 1.5);
    // A parameter that is given a value no longer has the shape of its definition.
    const std::vector<Pin> pins(random() % 2, {*model->settable("q"), 0.9});
    const Values values = evaluate(graph, pins, 0, std::array{anywhere(random), anywhere(random) / 4});
    const double written = value_as_written(graph, rate, values, 0);
    const double spread = std::abs(value_as_written(graph, rate, values, 1e-10) - written);
    if (!std::isfinite(spread) || spread > 1e-6 * std::abs(written)) continue;
    CHECK_THAT(values[rate], near(written, 1e-9));
    const std::vector<NodeId> parts = graph.reachable(rate);
    compared +=
        std::ranges::any_of(parts, [&](NodeId id) { return graph[id].computed_as != NodeId::Invalid; }) ? 1
                                                                                                        : 0;
  }
  CHECK(compared > 500);
}

// While I / S is below 1e-9, each rate is 0.3 I to that accuracy, so I = 1e-9 exp(0.2 t).
TEST_CASE("a tiny seed grows under every way of writing the chance of infection") {
  const std::string rate =
      GENERATE("S * (1 - exp(-beta * I / 1e9))", "S - S * exp(-beta * I / 1e9)",
               "S * log(1 + beta * I / 1e9)", "S * (1 - (1 - beta / 1e9)^I)",
               "S * (1 - (1 - I / (S + I + R))^beta)", "S * (1 - (1 + beta * I / 2e9)^(-2))",
               "beta * S * (1 - 1e9 / (1e9 + I))", "2 * beta * S * (sqrt(1 + I / 1e9) - 1)");
  INFO(rate);
  CHECK_THAT(last_value(solve(kTinySeed + rate), 1), near(1e-9 * std::exp(20.0), 1e-7));
  const ModelPtr model = model_of(kTinySeed + rate);
  CHECK_THAT(to_text(model->graph, model->flows[1].rate.node), !Contains("expm1") && !Contains("log1p"));
}

TEST_CASE("a condition whose sides round to one number does not stop a run") {
  const std::string share = GENERATE("min(1, S / (S + I + R))", "min(1, exp(-I / 1e9))",
                                     "max(1, 1 + I / 1e9)", "(if S + I > S then 1 else 1 + 1e-12)");
  INFO(share);
  CHECK_THAT(last_value(solve(kTinySeed + "beta * I * " + share), 1), near(1e-9 * std::exp(20.0), 1e-7));
}

TEST_CASE("sweeps, analyses and fits use the accurate forms") {
  const Sandbox sandbox;
  sandbox.write("m.fmod", lines(kTinySeed + "S * (1 - exp(-beta * I / 1e9))"));
  // SciPy's DOP853, with expm1.
  CHECK_THAT(csv_columns(sandbox.run("fmodc simulate m.fmod --at 365").out)["R"].back(),
             near(9.34478e8, 1e-6));
  CHECK_THAT(
      csv_columns(sandbox.run("fmodc sweep m.fmod --vary beta=0.2,0.25 --report 'final(I)'").out)["final(I)"]
          .at(0),
      near(1e-9 * std::exp(10.0), 1e-7));
  std::string data = "t,y\n";
  for (int t = 1; t <= 5; ++t) data += std::to_string(t) + "," + Json(std::exp(0.15 * t)).dump() + "\n";
  sandbox.write("d.csv", data);
  const Json fit =
      sandbox.run("fmodc fit m.fmod d.csv --estimate beta --observe '1e9*I=y' --format json").json();
  CHECK_THAT(fit["estimates"]["beta"]["value"].get<double>(), near(0.25, 1e-6));

  // The rate is 3e-19 S I, so R0 = 3, and at the endemic equilibrium S is a third of the whole.
  const Json sis =
      run_fmodc("analyze m.fmod --format json",
                "parameter c = 1 - exp(-3e-19);compartment S = 1e18;compartment I = 0;infected I;"
                "flow S -> I : c * S * I;flow I -> S : 0.1 * I")
          .json();
  CHECK_THAT(sis["reproduction_number"]["value"].get<double>(), near(3, 1e-12));
  REQUIRE(sis["equilibria"].size() == 2);
  CHECK_THAT(sis["equilibria"][1]["state"]["S"].get<double>(), near(1e18 / 3, 1e-12));
}

}  // namespace fmodc::test
