#pragma once

#include <catch2/catch.hpp>
#include <cmath>
#include <fmod/commands.hpp>
#include <optional>
#include <string>

namespace fmodc::api::test {

using Catch::Contains;
using Catch::Matchers::WithinAbs;
using Catch::Matchers::WithinRel;

// I is logistic, with the rate beta - gamma and the limit 1 - gamma / beta.
inline const std::string kLogistic =
    "parameter beta = 0.4 in [0.2, 0.9]\nparameter gamma = 0.1\ncompartment S = 0.9\ncompartment I = "
    "0.1\ninfected I\n"
    "flow S -> I : beta * S * I\nflow I -> S : gamma * I\nscenario slow { gamma = 0.05 }\ntime 0 to 10 every "
    "1\n";

inline double logistic(double beta, double gamma, double t, double start = 0.1) {
  const double limit = 1 - gamma / beta;
  return limit / (1 + (limit / start - 1) * std::exp((gamma - beta) * t));
}

template <typename Work>
Fault fault_from(Work work) {
  try {
    work();
  } catch (const Fault& fault) {
    return fault;
  }
  FAIL("nothing was thrown");
  return {Error::Kind::Model, "", {}};
}

}  // namespace fmodc::api::test
