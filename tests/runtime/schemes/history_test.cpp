#include "runtime/schemes/history.hpp"

#include <boost/math/special_functions/beta.hpp>

#include "runtime/schemes/radau.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

Problem one_memory(double k, double b, double initial, double slope) {
  Operator op;
  op.b = b;
  op.k = k;
  return {0, 100, {op}, {initial}, {slope}};
}

// Lengths on the grid and off it. The sudden short ones need modes that the long ones had dropped.
const std::vector<double> kUnevenSteps = {1e-7, 0x1p-10, 0.3, 1, 1, 7.7, 1e-5, 0x1p-20, 2, 32, 0.01, 50};

}  // namespace

TEST_CASE("the memory of a power of time is an incomplete beta function") {
  for (const double k : {0.05, 0.5, 0.9, 0.999999, 1.0, 1.000001, 1.4, 1.95}) {
    for (const int power : {0, 1, 3, 6}) {
      const double slope = k > 1 ? 0.25 : 0;
      History history;
      history.reset(one_memory(k, 0.7, 2, slope));
      double now = 0;
      for (const double length : kUnevenSteps) {
        history.set_step(length);
        Lanes past{};
        history.recall({&past, 1});
        const Lanes times = now + length * radau::kNodes;
        for (std::size_t stage = 0; stage < kLanes; ++stage) {
          // ∫ (t - s)^(k-1) s^power ds over [0, now], through the complement so that t - now keeps its
          // digits.
          const double t = times[stage];
          const double integral =
              std::pow(t, power + k) * boost::math::betac(k, power + 1.0, length * radau::kNodes[stage] / t);
          INFO("k = " << k << ", power " << power << ", t = " << t);
          CHECK_THAT(past[stage], near(2 + slope * t + 0.7 * integral / std::tgamma(k), 1e-11));
        }
        const Lanes g = Lanes::of([&](std::size_t stage) { return std::pow(times[stage], power); });
        history.advance({&g, 1});
        now += length;
      }
    }
  }
}

TEST_CASE("the memory of a short pulse follows the kernel over twelve decades") {
  constexpr double kWidth = 1e-10;
  for (const double k : {0.1, 0.5, 0.95, 1.5}) {
    History history;
    history.reset(one_memory(k, 1, 0, 0));
    history.set_step(kWidth);
    const Lanes pulse = Lanes::all(1);
    history.advance({&pulse, 1});
    for (double now = kWidth; now < 50; now *= 2) {
      history.set_step(now);
      Lanes past{};
      history.recall({&past, 1});
      // (t^k - (t - width)^k) / Γ(k + 1)
      const double t = 2 * now;
      const double exact = -std::pow(t, k) * std::expm1(k * std::log1p(-kWidth / t)) / std::tgamma(k + 1);
      INFO("k = " << k << ", t = " << t);
      CHECK_THAT(past.last(), near(exact, 1e-11));
      const Lanes rest{};
      history.advance({&rest, 1});
    }
  }
}

}  // namespace fmodc::test
