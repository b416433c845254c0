#include "runtime/analysis/bifurcation/continuation.hpp"

#include <numbers>

#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

// The curve of a model's equilibria in its parameter p.
struct EquilibriumCurve {
  EquilibriumCurve(const std::string& text, const Vector& position, const Vector& scale)
      : model(model_of(text)),
        field(*model, std::array{Pin{*model->settable("p"), position.back()}}, {}),
        continuation(field, field.core, scale),
        point{position, Vector(position.size(), 0)} {
    point.tangent.back() = scale.back();
    advance(0);
  }

  const Vector& advance(double step_size) {
    const std::optional<Continuation::CurvePoint> next = continuation.advance(point, step_size);
    REQUIRE(next);
    point = *next;
    return point.position;
  }

  ModelPtr model;
  VectorField field;
  Continuation continuation;
  Continuation::CurvePoint point;
};

const std::string kCircle = "parameter p = 0;compartment x = 1;x' = 1 - (x - 2)^2 - p^2";

}  // namespace

// The corrector moves at right angles to the tangent, so a step h turns by asin(h / radius).
TEST_CASE("continuation goes round a circle by equal angles, through both folds") {
  EquilibriumCurve curve(kCircle, {3, 0}, {4, 4});
  constexpr int kSteps = 50;
  const double turn = 2 * std::numbers::pi / kSteps;
  for (int k = 1; k <= kSteps; ++k) {
    const Vector& position = curve.advance(std::sin(turn) / 4);
    CHECK_THAT(position[0], within(2 + std::cos(k * turn), 1e-9));
    CHECK_THAT(position[1], within(std::sin(k * turn), 1e-9));
    CHECK_THAT(curve.point.tangent[0], within(-4 * std::sin(k * turn), 1e-8));
    CHECK_THAT(curve.point.tangent[1], within(4 * std::cos(k * turn), 1e-8));
  }
}

TEST_CASE("continuation gives no point where the corrector's line misses the curve") {
  EquilibriumCurve curve(kCircle, {3, 0}, {4, 4});
  CHECK_FALSE(curve.continuation.advance(curve.point, 0.3));
}

TEST_CASE("continuation keeps a conservation law, whatever the units") {
  for (const double n : {1e-9, 1.0, 1e9}) {
    EquilibriumCurve curve(
        "parameter p = 0.2;parameter n = " + Json(n).dump() +
            ";compartment S = n;compartment I = 0;flow S -> I : p * S * I / n;flow I -> S : 0.1 * I",
        {0.49 * n, 0.52 * n, 0.2}, {n, n, 1});
    for (int k = 0; k < 20; ++k) {
      const Vector& position = curve.advance(0.05);
      CHECK_THAT(position[0], near(n * 0.1 / position[2], 1e-11));
      CHECK_THAT(position[1], near(n * (1 - 0.1 / position[2]), 1e-11));
    }
    CHECK(curve.point.position[2] > 0.8);
  }
}

TEST_CASE("continuation follows p = x exp(-x) past its fold, with an empty compartment held empty") {
  EquilibriumCurve curve(
      "parameter p = 0.1;compartment x = 1;compartment y = 1;x' = p * exp(x) - x - x * y;y' = y * (x - 2)",
      {0.11, 0, 0.1}, {1, 0, 1});
  for (int k = 0; k < 40; ++k) {
    const Vector& position = curve.advance(0.05);
    CHECK_THAT(position[2], near(position[0] * std::exp(-position[0]), 1e-11));
    CHECK(position[1] == 0);
    CHECK((curve.point.tangent[2] > 0) == (position[0] < 1));
  }
  CHECK(curve.point.position[0] > 2);
}

}  // namespace fmodc::test
