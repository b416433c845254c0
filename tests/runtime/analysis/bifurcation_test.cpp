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

TEST_CASE("bifurcate writes CSV in a pipe and refuses a range that it cannot use") {
  CHECK_THAT(run_fmodc("bifurcate m.fmod --vary B=1:4", kBrusselator).out,
             Catch::StartsWith("branch,B,x,y,stability,point\n1,1,") && Contains(",hopf\n"));
  CHECK(run_fmodc("bifurcate m.fmod --vary B=1,2", kBrusselator).status == 2);
  CHECK(run_fmodc("bifurcate m.fmod --vary alpha=0:1", kBrusselator).status == 1);
}

}  // namespace fmodc::test
