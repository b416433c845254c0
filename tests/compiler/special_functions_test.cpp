#include "compiler/special_functions.hpp"

#include "compiler/operations.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {

TEST_CASE("the Mittag-Leffler function has its published values and closed forms") {
  CHECK_THAT(mittag_leffler(0.5, 1, -27), near(0.02088160799042094, 1e-13));
  CHECK_THAT(mittag_leffler(0.125, 1, -1), near(0.48195208153504835, 1e-13));
  for (const double x : {0.01, 0.9, 1.0, 1.7, 4.0, 11.0, 25.0}) {
    INFO(x);
    CHECK_THAT(mittag_leffler(0.5, 1, -x), near(std::exp(x * x) * std::erfc(x), 1e-12));
    CHECK_THAT(mittag_leffler(0.5, 1, x), near(std::exp(x * x) * std::erfc(-x), 1e-12));
    CHECK_THAT(mittag_leffler(1, 2, -x), near(std::expm1(-x) / -x, 1e-12));
    CHECK_THAT(mittag_leffler(2, 1, -x * x), within(std::cos(x), 1e-13));
    CHECK_THAT(mittag_leffler(2, 2, x * x), near(std::sinh(x) / x, 1e-12));
    CHECK_THAT(mittag_leffler(4, 1, std::pow(x, 4)), near((std::cos(x) + std::cosh(x)) / 2, 1e-12));
  }
  CHECK(std::isnan(mittag_leffler(0, 1, 1)));
}

TEST_CASE("the Mittag-Leffler function obeys its recurrence") {
  for (const double alpha : {0.05, 0.3, 0.75, 0.999999, 1.2, 1.9}) {
    for (const double beta : {0.4, 1.0, 3.5}) {
      for (const double z : {-300.0, -20.0, -2.0, -1.0, 0.5, 1.1}) {
        INFO(alpha << " " << beta << " " << z);
        const double expected = 1 / std::tgamma(beta) + z * mittag_leffler(alpha, alpha + beta, z);
        CHECK_THAT(mittag_leffler(alpha, beta, z), within(expected, 1e-12 * (1 + std::abs(expected))));
      }
    }
  }
}

TEST_CASE("no function throws at extreme arguments") {
  constexpr double kEndless = std::numeric_limits<double>::infinity();
  const std::array extremes = {-kEndless, -1e300, -1e19, -3e9 - 0.5, -100.0, -1e-300,  0.0,         1e-300,
                               0.5,       2.0,    100.0, 1e19,       1e300,  kEndless, std::nan("")};
  for (const Operation& row : operations()) {
    for (std::size_t k = 0; k < static_cast<std::size_t>(std::pow(extremes.size(), row.arity)); ++k) {
      const std::size_t n = extremes.size();
      const double a = extremes[k % n];
      const double b = extremes[k / n % n];
      const double c = extremes[k / n / n];
      INFO(row.spelling << " at " << a << ", " << b << ", " << c);
      CHECK_NOTHROW(row.evaluate(a, b, c));
      CHECK_NOTHROW(row.enclose(between(a, a), between(b, 2 * b), between(c, 1)));
    }
  }
  const Outcome pole = run_fmodc("simulate m.fmod --at 1",
                                 "compartment x = 1;x' = -x;output o = polygamma(2, -1e19 * (1 + t))");
  CHECK(pole.status == 0);
  CHECK_THAT(pole.err, Contains("W205"));
}

}  // namespace fmodc::test
