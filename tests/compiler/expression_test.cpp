#include <random>

#include "compiler/operations.hpp"
#include "compiler/print.hpp"
#include "runtime/simulate/model_system.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

// Text over x, y, p and t that uses every operation of the language.
std::string random_expression(std::mt19937& random, int depth) {
  const std::vector<std::string> leaves = {"x", "y", "x", "y", "p", "t", "2", "0.7", "1"};
  if (depth == 0) return leaves[random() % leaves.size()];
  const auto inner = [&] {
    return "(" + random_expression(random, static_cast<int>(random() % static_cast<unsigned>(depth))) + ")";
  };
  const Operation& row = operations()[random() % 2 == 0 ? random() % 6 : random() % operations().size()];
  const std::string spelling(row.spelling);
  const std::string a = inner();
  const std::string b = inner();
  if (row.op == Op::If) return "if " + a + " < 1 then " + b + " else " + inner();
  if (row.op == Op::MittagLeffler) return "mittag_leffler(0.8, p, " + a + ")";
  if (row.op == Op::Polygamma) return "polygamma(1, " + a + ")";
  if (row.arity == 1) return spelling + " " + a;
  return is_function(row.op) ? spelling + "(" + a + ", " + b + ")" : a + " " + spelling + " " + b;
}

ModelPtr model_with_rate(const std::string& rate) {
  return model_of("parameter p = 1.3;compartment x = 1;compartment y = 1;y' = 0;x' = " + rate);
}

double rate_at(const Model& model, double t, double x, double y) {
  return evaluate(model.graph, {}, t, std::array{x, y})[model.compartments[0].rate.node];
}

}  // namespace

TEST_CASE("symbolic derivatives of random expressions agree with numerical ones") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> point(0.2, 1.8);
  int compared = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const std::string text = random_expression(random, 4);
    const ModelPtr model = model_with_rate(text);
    const double x = point(random);
    const double y = point(random);
    const auto slope = [&](double h) {
      return (rate_at(*model, 0.6, x + h, y) - rate_at(*model, 0.6, x - h, y)) / (2 * h);
    };
    const double numerical = (4 * slope(5e-5) - slope(1e-4)) / 3;
    // Near a jump, a pole or the edge of a domain the difference quotient is no reference.
    if (!(std::abs(slope(1e-4) - slope(5e-5)) < 1e-6) || std::abs(rate_at(*model, 0.6, x, y)) > 1e4) continue;
    const bool present = !model->jacobian.empty() && model->jacobian[0].column == 0;
    const double symbolic =
        present ? evaluate(model->graph, {}, 0.6, std::array{x, y})[model->jacobian[0].node] : 0;
    if (std::isnan(symbolic) && numerical == 0) continue;  // Such as sqrt(x - x), which is 0 / 0.
    INFO(text << " at " << x << ", " << y);
    CHECK_THAT(symbolic, within(numerical, 1e-7 * (1 + std::abs(numerical))));
    compared += symbolic != 0 ? 1 : 0;
  }
  CHECK(compared > 1000);
}

TEST_CASE("the tape and the printed text and the ranges agree with the graph") {
  std::mt19937 random(2);
  int compared = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string text = random_expression(random, 4);
    const ModelPtr model = model_with_rate(text);
    const double expected = rate_at(*model, 0.61, 0.93, 1.27);
    if (!std::isfinite(expected)) continue;
    const std::string printed = to_text(model->graph, model->compartments[0].rate.node);
    INFO(text << " printed as " << printed);
    const auto same = within(expected, 1e-10 * (1 + std::abs(expected)));
    CHECK_THAT(rate_at(*model_with_rate(printed), 0.61, 0.93, 1.27), same);

    ModelSystem system(*model);
    system.bind(evaluate_constants(model->graph));
    std::array<Lanes, 2> rates{};
    system.rates(Lanes::all(0.61), std::array{Lanes::all(0.93), Lanes::all(1.27)}, rates, kLanes);
    CHECK_THAT(rates[0][5], same);
    ++compared;
  }
  CHECK(compared > 1000);
}

TEST_CASE("each operation's range holds its values") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> end(-4, 4);
  for (const Operation& row : operations()) {
    for (int trial = 0; trial < 200 && row.op != Op::Mod; ++trial) {
      const auto range = [&] {
        return random() % 3 == 0 ? Interval{1, 1} : between(end(random), end(random));
      };
      const auto inside = [&](Interval x) { return std::lerp(x.low, x.high, (end(random) + 4) / 8); };
      const std::array operands = {range(), range(), range()};
      const double value = row.evaluate(inside(operands[0]), inside(operands[1]), inside(operands[2]));
      INFO(row.spelling);
      CHECK(
          (std::isnan(value) || outward(row.enclose(operands[0], operands[1], operands[2])).contains(value)));
    }
  }
}

TEST_CASE("equal expressions are one node and parameter work leaves the tape") {
  const ModelPtr model =
      model_of("parameter a = 2;parameter b = 3;compartment x = 1;x' = exp(a / b) * x + exp(a / b) * x");
  REQUIRE(model->rate_tape.code.size() == 2);
  CHECK(model->rate_tape.code[0].op == Op::Multiply);
  CHECK(model->jacobian_tape.code.empty());
}

TEST_CASE("settings replace definitions and what is defined from them follows") {
  const std::string text =
      "parameter a = 2;parameter b = 3 * a;compartment x = b + 1;x' = 0;scenario s { a = 5 }";
  const auto initial = [&](const CompileOptions& options) {
    const ModelPtr model = model_of(text, options);
    return evaluate_constants(model->graph)[model->compartments[0].initial.node];
  };
  CHECK(initial({"s", {}, {}}) == 16);
  CHECK(initial({"s", {"a=a*2"}, {}}) == 31);
  CHECK(initial({{}, {"b=1", "a=100"}, {}}) == 2);
  CHECK(initial({{}, {"x=a^3"}, {}}) == 8);
}

}  // namespace fmodc::test
