#include <fmt/format.h>

#include "compiler/special_functions.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

SimulateOptions fixed(std::string_view name, double step, double end) {
  SimulateOptions options = at_times({end});
  options.times.end = end;
  options.scheme.fixed = &*std::ranges::find(fixed_step_schemes(), name, &FixedStepScheme::name);
  options.scheme.step = step;
  return options;
}

// The papers' sums, term by term in extended precision, for y' = cos(t) - y^2 / 2 from y = 1.
double direct_sum(bool predictor_corrector, const Operator& op, double h, int steps) {
  using Real = long double;
  const auto k = static_cast<Real>(op.k);
  const auto a = static_cast<Real>(op.a);
  const auto weight = [&](int n) {
    return static_cast<Real>(n == 0 ? std::pow(h, op.theta - 1) : op.theta * std::pow(n * h, op.theta - 1));
  };
  const auto f = [&](int n, Real y) { return static_cast<Real>(std::cos(n * h)) - y * y / 2; };
  std::vector<Real> power;
  for (int m = 0; m <= steps + 1; ++m) power.push_back(std::pow(static_cast<Real>(m), k));
  const auto p = [&](int m) { return power[static_cast<std::size_t>(m)]; };
  const Real scale = static_cast<Real>(op.b * std::pow(h, op.k)) / std::tgamma(k + 2);
  Real y = 1;
  std::vector<Real> g;
  for (int n = 0; n < steps; ++n) {
    g.push_back(weight(n) * f(n, y));
    Real two_step = 0;
    Real rectangles = 0;
    Real trapezoids = 0;
    for (int j = 0; j <= n; ++j) {
      const int m = n - j;
      const Real now = g[static_cast<std::size_t>(j)];
      two_step += (p(m + 1) * (m + 2 + k) - p(m) * (m + 2 + 2 * k)) * now -
                  (p(m + 1) * (m + 1) - p(m) * (m + 1 + k)) * g[static_cast<std::size_t>(std::max(j - 1, 0))];
      rectangles += (p(m + 1) - p(m)) * now;
      trapezoids +=
          (j == 0 ? p(n) * n - (n - k) * p(n + 1) : p(m + 2) * (m + 2) + p(m) * m - 2 * p(m + 1) * (m + 1)) *
          now;
    }
    const Real predicted = weight(n + 1) * f(n + 1, 1 + a * g.back() + scale * (k + 1) * rectangles);
    y = 1 + (predictor_corrector ? a * predicted + scale * (predicted + trapezoids)
                                 : a * weight(n + 1) * f(n, y) + scale * two_step);
  }
  return static_cast<double>(y);
}

}  // namespace

TEST_CASE("the fixed-step schemes give the values worked out for the papers") {
  const auto check = [](const std::string& name, std::string_view scheme,
                        const std::vector<double>& expected) {
    const Simulation run =
        solve(read_file(kSourceDir / "tests/reference" / (name + ".fmod")), fixed(scheme, 0.1, 10));
    for (std::size_t i = 0; i < expected.size(); ++i) CHECK_THAT(last_value(run, i), near(expected[i], 1e-9));
  };
  check("seirs_abc", "predictor-corrector",
        {39242804.3014, 90.8537657286, 68.1647198641, 8188285.35067, 130.329484924});
  check("seirs_abc", "toufik-atangana",
        {39242755.111, 90.8575543878, 68.1661870602, 8188334.53882, 130.326422244});
  check("sirs_fractal", "toufik-atangana", {0.775976118108, 0.281238254635, 0.023067957507});
  check("sirs_abc", "toufik-atangana", {-0.00343221647823, 9.25892691045, 0.024508098757});
}

TEST_CASE("the initial jumps are those worked out for the papers") {
  const Json seirs = run_fmodc("simulate covid_seirs --format json").json();
  const std::map<std::string, double> expected = {{"S", 47314141.2491},
                                                  {"E", 99.0628452436},
                                                  {"I", 20.7403955172},
                                                  {"R", 117116.288752},
                                                  {"D", 1.65891782418}};
  for (const auto& [name, value] : expected)
    CHECK_THAT(seirs["initial_jump"][name].get<double>(), near(value, 1e-9));
  CHECK(seirs["rows"][0][1] == 47431256);
  const auto infected = [](const std::string& order) {
    return run_fmodc("simulate covid_sirs_abc --format json --set kappa=" + order)
        .json()["initial_jump"]["I"]
        .get<double>();
  };
  // To the last of the nine digits given.
  CHECK_THAT(infected("0.95"), within(0.124626881, 5e-10));
  CHECK_THAT(infected("0.8"), within(3.58270035, 5e-9));
  CHECK_FALSE(run_fmodc("simulate covid_seirs --format json --set zeta=1").json().contains("initial_jump"));
}

TEST_CASE("the fast history equals the direct sums") {
  const std::vector<std::pair<std::string, Operator>> cases = {
      {"classical", {}},
      {"caputo(0.3)", {0, 1, 0.3, 1}},
      {"caputo(0.95)", {0, 1, 0.95, 1}},
      {"caputo(1.2)", {0, 1, 1.2, 1}},
      {"caputo_fabrizio(0.8)", {0.2, 0.8, 1, 1}},
      {"abc(0.8, normalization = 1, fractal = 0.9)", {0.2, 0.8, 0.8, 0.9}}};
  for (const auto& [name, op] : cases) {
    for (const FixedStepScheme& scheme : fixed_step_schemes()) {
      INFO(name << " " << scheme.name);
      const Simulation run =
          solve("compartment y = 1;y' = cos(t) - y^2 / 2;derivative " + name, fixed(scheme.name, 0.001, 2));
      CHECK_THAT(last_value(run),
                 within(direct_sum(scheme.name == "predictor-corrector", op, 0.001, 2000), 1e-11));
    }
  }
}

TEST_CASE("each fixed-step scheme converges at its order") {
  struct Case {
    std::string derivative;
    double exact;
    double order;
  };
  // On y' = -y, whose solution is not smooth at the start.
  const std::vector<Case> cases = {
      {"classical", std::exp(-1), 2},
      {"caputo(0.6)", mittag_leffler(0.6, 1, -1), 1.6},
      {"abc(0.8, normalization = 1)", mittag_leffler(0.8, 1, -0.8 / 1.2) / 1.2, 1}};
  for (const FixedStepScheme& scheme : fixed_step_schemes()) {
    for (const Case& c : cases) {
      const auto error = [&](double h) {
        const Simulation run =
            solve("compartment y = 1;y' = -y;derivative " + c.derivative, fixed(scheme.name, h, 1));
        CHECK_THAT(run.scheme_error.value(), within(std::abs(last_value(run) / c.exact - 1), 1e-9));
        return std::abs(last_value(run) - c.exact);
      };
      const double measured = std::log2(error(1.0 / 8192) / error(1.0 / 16384));
      INFO(scheme.name << " " << c.derivative << " " << measured);
      CHECK_THAT(measured, within(c.order, 0.06));
    }
  }
}

TEST_CASE("a fixed-step run reports its distance and warns above one per cent") {
  const Json far =
      run_fmodc("simulate " + reference("sirs_abc") + " --scheme toufik-atangana --step 0.1 --format json")
          .json();
  CHECK_THAT(far["scheme_error"].get<double>(), within(0.64, 0.005));
  CHECK_THAT(far["warnings"].dump(), Contains("W203"));
  const Outcome close = run_fmodc("simulate covid_seirs --scheme predictor-corrector --step 0.1");
  CHECK_THAT(close.err, Contains("distance from the adaptive solution") && !Contains("W203"));
  CHECK_THAT(run_fmodc("simulate covid_sirs_abc --scheme toufik-atangana --step 0.1").err,
             Contains("P goes negative"));
}

TEST_CASE("a fixed-step run ends exactly on an end off its grid") {
  CHECK_THAT(last_value(solve("compartment y = 0;y' = 2", fixed("toufik-atangana", 0.3, 1))), near(2, 1e-14));
}

}  // namespace fmodc::test
