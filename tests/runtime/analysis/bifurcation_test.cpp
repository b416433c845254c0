#include <numbers>

#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

Json diagram_of(const std::string& text, const std::string& flags) {
  return run_fmodc("bifurcate m.fmod --format json " + flags, text).json();
}

void check_point(const Json& point, const std::string& kind, double parameter) {
  CHECK(point["kind"] == kind);
  CHECK_THAT(point["parameter"].get<double>(), within(parameter, 1e-9));
}

// The disease-free state has S = L / mu, and with kIncidence R0 = b S / (1000 (g + mu)).
const std::string kDemography =
    "parameter L = 10;parameter mu = 0.01;parameter b = 0.2;parameter g = 0.1;compartment S = "
    "1000;compartment I = 1;"
    "compartment R = 0;infected I;flow -> S : L;flow S -> : mu * S;flow I -> : mu * I;flow R -> : mu * "
    "R;flow I -> R : g * I;";
const std::string kIncidence = "flow S -> I : b * S * I / 1000;";
const std::string kOneVariable = "parameter p = 0.5;compartment x = 1;";

void check_threshold(const std::string& text, const std::string& flags, double parameter,
                     const std::string& direction) {
  CAPTURE(text, flags);
  const Json found = diagram_of(text, flags);
  CHECK(found["branches"].size() == 2);
  const Json& points = found["points"];
  REQUIRE(std::ranges::count_if(points, [](const Json& point) { return point["kind"] == "transcritical"; }) ==
          1);
  const Json& point =
      *std::ranges::find_if(points, [](const Json& one) { return one["kind"] == "transcritical"; });
  CHECK_THAT(point["parameter"].get<double>(), near(parameter, 1e-10));
  CHECK(point["direction"] == direction);
}

const std::string kBrusselator =
    "parameter B = 3;parameter alpha = 0.9;derivative caputo(alpha);compartment x = 1;compartment y = 2;"
    "x' = 1 - (B + 1) * x + x^2 * y;y' = B * x - x^2 * y";

}  // namespace

TEST_CASE("a backward bifurcation is followed round its fold") {
  const Json found = diagram_of(model_text("sirs_fractal"), "--set gamma=3 --vary c=0.1:0.8");
  REQUIRE(found["points"].size() == 2);
  check_point(found["points"][0], "fold", 0.28687854626);
  check_state(found["points"][0], {{"I", 0.48873903394}});
  check_point(found["points"][1], "transcritical", 0.44371);
  CHECK(found["points"][1]["direction"] == "backward");
  REQUIRE(found["branches"].size() == 2);
  for (const Json& point : found["branches"][1]["points"]) {
    const double infected = point["state"]["I"];
    if (infected > 0 && std::abs(infected - 0.48873903394) > 1e-6)
      CHECK(point["stability"] == (infected > 0.48873903394 ? "stable" : "unstable"));
  }
  CHECK(diagram_of(model_text("sirs_fractal"), "--vary c=0.1:0.8")["points"][0]["direction"] == "forward");
}

TEST_CASE("the Hopf point of the Brusselator moves with the order") {
  for (const double order : {0.3, 0.7, 1.0, 1.4}) {
    const Json points =
        diagram_of(kBrusselator, "--vary B=0.1:5 --set alpha=" + std::to_string(order))["points"];
    REQUIRE(points.size() == 1);
    check_point(points[0], "hopf", 2 + 2 * std::cos(order * std::numbers::pi / 2));
  }
  const Json points = diagram_of(kBrusselator, "--vary alpha=0.2:1")["points"];
  REQUIRE(points.size() == 1);
  check_point(points[0], "hopf", 2.0 / 3);
}

TEST_CASE("branches that meet and close are each followed once") {
  const Json strains = diagram_of(model_text("two_strains"), "--vary b2=0.05:1.5");
  CHECK(strains["branches"].size() == 4);
  REQUIRE(strains["points"].size() == 3);
  check_point(strains["points"][0], "transcritical", 0.1);
  check_point(strains["points"][2], "transcritical", 39.0 / 70);

  const Json ring = diagram_of("parameter p = 0;compartment x = 1;x' = 1 - (x - 2)^2 - p^2", "--vary p=-2:2");
  CHECK(ring["branches"].size() == 1);
  REQUIRE(ring["points"].size() == 2);
  check_point(ring["points"][0], "fold", -1);
  check_point(ring["points"][1], "fold", 1);

  const Json crossing =
      diagram_of("parameter p = 0;compartment x = 1;x' = (x - 1) * (p - x)", "--vary p=0.5:2")["points"];
  REQUIRE(crossing.size() == 1);
  CHECK_THAT(crossing[0]["parameter"].get<double>(), within(1, 1e-8));

  const Json closed = diagram_of(model_text("closed_sir"), "--vary beta=0:1")["points"];
  REQUIRE(closed.size() == 1);
  check_point(closed[0], "transcritical", 0.1);
  CHECK(closed[0]["direction"] == "degenerate");
}

TEST_CASE("a range that starts at 0 gives each branch once, and the direction") {
  for (const std::string high : {"6", "7", "10", "13", "37", "100", "1e6"})
    check_threshold(kDemography + kIncidence, "--vary L=0:" + high, 5.5, "forward");
  check_threshold(kDemography + kIncidence, "--vary mu=0:0.1", (std::sqrt(0.018) - 0.1) / 2, "forward");
  check_threshold(kDemography + kIncidence, "--vary g=0:1", 0.19, "forward");
  check_threshold(kDemography + "flow S -> I : b * S * I", "--set L=1e7 --vary b=0:1", 1.1e-10, "forward");
  check_threshold(kDemography + "flow S -> I : max(0, b * S * I / 1000)", "--vary b=0:1", 0.11, "forward");
  check_threshold(kDemography + kIncidence + "flow R -> I : 0.05 * R", "--vary b=0:0.1", 0.08 / 3, "forward");
  // Saturating treatment turns the branch back once h > b (g + mu + 0.2) / (1000 mu 0.2) = 0.04805.
  const std::string treated =
      kDemography + kIncidence + "parameter h = 1;flow I -> R : 0.2 * I / (1 + h * I)";
  check_threshold(treated, "--vary b=0:1 --set h=0.048", 0.31, "forward");
  check_threshold(treated, "--vary b=0:1 --set h=0.0481", 0.31, "backward");
  CHECK_THAT(run_fmodc("bifurcate m.fmod --vary L=0:10 --format text", kDemography + kIncidence).out,
             Contains("disease_free\n  stable from L = 0 to 5.5\n  unstable from L = 5.5 to 10\n") &&
                 Contains("endemic\n  stable from L = 5.5 to 10\n"));
}

TEST_CASE("every point of a branch is an equilibrium") {
  const Json found = diagram_of(
      "parameter D = 0.1;compartment x = 0.1;compartment y = 0.1;x' = -x + D * (1 - x) * exp(y);"
      "y' = -3 * y + 14 * D * (1 - x) * exp(y)",
      "--vary D=0.01:0.3");
  const auto parameter_at = [](double x) { return x / (1 - x) * std::exp(-14 * x / 3); };
  REQUIRE(found["branches"].size() == 1);
  for (const Json& point : found["branches"][0]["points"]) {
    const double x = point["state"]["x"];
    check_state(point, {{"y", 14 * x / 3}});
    CHECK_THAT(point["parameter"].get<double>(), near(parameter_at(x), 1e-9));
  }
  // The folds have x (1 - x) = 3 / 14.
  REQUIRE(found["points"].size() == 3);
  check_point(found["points"][0], "fold", parameter_at((1 + std::sqrt(1.0 / 7)) / 2));
  check_point(found["points"][1], "fold", parameter_at((1 - std::sqrt(1.0 / 7)) / 2));
}

TEST_CASE("a pitchfork is named, on the boundary and inside") {
  struct Case {
    std::string equations;
    std::string range;
    double at;
  };
  for (const auto& [equations, range, at] :
       std::vector<Case>{{"x' = p * x - x^3", "-1:1", 0},
                         {"x' = (p - 0.2) * x + x^3", "0:1", 0.2},
                         {"x' = (p - 0.3) * (x - 2) - (x - 2)^3", "0:1", 0.3},
                         {"x' = 2 - x + tanh(p * (x - 2))", "0:3", 1},
                         {"compartment y = 1;x' = p / (1 + y^2) - x;y' = p / (1 + x^2) - y", "0:5", 2},
                         {"compartment y = 1;compartment z = 1;x' = 10 * (y - x);y' = x * (p - z) - y;z' = x "
                          "* y - 8 / 3 * z",
                          "0:20", 1}}) {
    CAPTURE(equations);
    const Json found = diagram_of(kOneVariable + equations, "--vary p=" + range);
    CHECK(found["branches"].size() == 2);
    REQUIRE(found["points"].size() == 1);
    check_point(found["points"][0], "pitchfork", at);
  }
  check_point(diagram_of(kOneVariable + "x' = p * x - 0.01 * x^2 - x^3", "--vary p=-1:0.5")["points"].back(),
              "transcritical", 0);
  const Sandbox box;
  box.write("m.fmod", lines(kOneVariable + "x' = p * x - x^3"));
  CHECK_THAT(box.run("fmodc bifurcate m.fmod --vary p=-1:1 --plot p.svg").out,
             Contains("1,0,0,undecided,pitchfork\n"));
  CHECK_THAT(box.read("p.svg"), Contains(">pitchfork<"));
  CHECK_THAT(box.run("fmodc bifurcate m.fmod --vary p=-1:1 --format text").out, Contains("pitchfork  0"));
}

TEST_CASE("a branch is followed round a corner, and a short one is found from its ends") {
  // Treatment is at capacity from I = 1, where S = 1000 - 31 and b S = 310.
  const Json capped =
      diagram_of(kDemography + kIncidence + "flow I -> R : min(0.2 * I, 0.2)", "--vary b=0:1");
  CHECK(capped["branches"].size() == 2);
  check_point(capped["points"].back(), "fold", 310.0 / 969);

  const Json rivals =
      diagram_of(kOneVariable + "compartment y = 1;x' = x * (1 - x - 0.999 * y);y' = y * (p - y - 0.999 * x)",
                 "--vary p=0:2");
  REQUIRE(rivals["branches"].size() == 4);
  const Json& together = rivals["branches"][3]["points"];
  CHECK_THAT(together.front()["parameter"].get<double>(), near(0.999, 1e-12));
  CHECK_THAT(together.back()["parameter"].get<double>(), near(1 / 0.999, 1e-12));
}

TEST_CASE("centres give no Hopf points, and an end short of the range is explained") {
  CHECK(diagram_of(kOneVariable + "compartment y = 1;x' = x * (p - y);y' = y * (x - 1)",
                   "--vary p=0:5")["points"] == Json::array());
  const Json pole = diagram_of(kOneVariable + "x' = 1 - (1 - p) * x", "--vary p=0:2");
  CHECK(pole["branches"].size() == 1);
  CHECK_THAT(pole["notes"].dump(), Contains("without bound next to p = 1,"));
  CHECK_THAT(
      diagram_of(kOneVariable + "x' = p - x - (if x > 1 then 0.5 else 0)", "--vary p=0:3")["notes"].dump(),
      Contains("past p = 1;") && Contains("past p = 1.5;"));
}

TEST_CASE("bifurcate writes CSV in a pipe and refuses a range that it cannot use") {
  CHECK_THAT(run_fmodc("bifurcate m.fmod --vary B=1:4", kBrusselator).out,
             Catch::StartsWith("branch,B,x,y,stability,point\n1,1,") && Contains(",hopf\n"));
  CHECK(run_fmodc("bifurcate m.fmod --vary B=1,2", kBrusselator).status == 2);
  CHECK(run_fmodc("bifurcate m.fmod --vary alpha=0:1", kBrusselator).status == 1);
}

TEST_CASE("the text shows how far a branch goes before it turns back") {
  // The equilibria x = 2 ± sqrt(r - 1) are stable.
  const Outcome run = run_fmodc("bifurcate m.fmod --vary r=0:3 --format text",
                                "parameter r = 1; compartment x = 1; x' = (r - 1) * (x - 2) - (x - 2)^3");
  CHECK_THAT(run.out, Contains("  stable from r = 3 to 1\n  stable from r = 1 to 3\n"));
}

}  // namespace fmodc::test
