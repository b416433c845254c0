#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

const std::string kSchool =
    "fmodc fit boarding_school.fmod boarding_school.csv --estimate beta,gamma --observe I=in_bed ";

Outcome fit_of(const std::string& model, const std::string& data, const std::string& flags) {
  const Sandbox sandbox;
  sandbox.write("m.fmod", lines(model));
  sandbox.write("d.csv", data);
  return sandbox.run("fmodc fit m.fmod d.csv --format json " + flags);
}

double estimate_in(const Json& found, const std::string& name) { return found["estimates"][name]["value"]; }

const std::string kSteadyCases = "parameter m = 1;compartment C = 0;C' = m";

}  // namespace

TEST_CASE("the boarding school's influenza gives the published fit") {
  const Json found = Sandbox().run(kSchool + "--format json").json();
  CHECK_THAT(estimate_in(found, "beta"), within(1.669226, 5e-7));
  CHECK_THAT(estimate_in(found, "gamma"), within(0.443450, 5e-7));
  CHECK_THAT(found["sse"].get<double>(), within(4121.9415, 5e-5));
  CHECK(found["converged"] == true);
  CHECK(found["warnings"].empty());
}

TEST_CASE("Portugal's cases give the known fits, and prefer a fractional order") {
  const auto data = kOutsideDir / "data/portugal_2020.csv";
  if (skipped_without(data)) return;
  const Json found =
      run_fmodc("fit " + reference("superspreaders") + " '" + data.string() +
                "' --estimate beta,alpha --observe cases=cases --compare classical,caputo --format json")
          .json();
  CHECK(found["operator"] == "caputo");
  CHECK_THAT(estimate_in(found, "beta"), within(2.54764, 5e-6));
  CHECK_THAT(estimate_in(found, "alpha"), within(0.77538, 5e-6));
  CHECK_THAT(found["estimates"]["beta"]["std_error"].get<double>(), within(0.0813, 5e-5));
  CHECK_THAT(found["estimates"]["alpha"]["std_error"].get<double>(), within(0.0118, 5e-5));
  CHECK_THAT(found["rmse"].get<double>(), within(137.4377, 5e-5));
  // The vertex of a parabola through three sums of squares from fourth-order Runge-Kutta with step 0.01.
  CHECK_THAT(estimate_in(found["comparison"][1], "beta"), within(1.6386143, 1e-6));
  CHECK_THAT(found["comparison"][1]["rmse"].get<double>(), within(264.6945, 5e-5));
}

TEST_CASE("a saved fit keeps the comments and reproduces the fitted curve") {
  const Sandbox sandbox;
  const Outcome fitted =
      sandbox.run(kSchool + "--set N=800 --compare caputo,abc --to 20 --save s.fmod --plot p.svg -o f.csv");
  REQUIRE(fitted.status == 0);
  CHECK_THAT(sandbox.read("s.fmod"), Contains("# Influenza in an English") && Contains("N = 800"));
  CHECK_THAT(sandbox.read("p.svg"), Contains("Residuals") && Contains("confidence band"));
  auto curve = csv_columns(sandbox.read("f.csv"));
  auto again = csv_columns(sandbox.run("fmodc simulate s.fmod --scenario fitted --to 20 --every 1").out);
  REQUIRE(curve["t"].size() == 20);
  for (std::size_t row = 0; row < 20; ++row)
    CHECK_THAT(curve["fitted"][row], near(again["I"][row + 1], 1e-7));
  CHECK(sandbox.run("fmodc fit s.fmod boarding_school.csv --estimate beta --observe I=in_bed --save s.fmod")
            .status == 2);
  CHECK(sandbox.run("cp f.csv d.csv; fmodc fit s.fmod d.csv --estimate beta --observe I=fitted -o d.csv")
            .status == 2);
}

TEST_CASE("the operator that made the data ranks first") {
  // Under Caputo at order 1/2, y' = -y has y = exp(t) erfc(sqrt(t)).
  std::string data = "t,y\n";
  for (int t = 1; t <= 12; ++t)
    data += std::to_string(t) + "," + std::to_string(std::exp(t) * std::erfc(std::sqrt(t))) + "\n";
  const Json found = fit_of("parameter k = 2;compartment y = 1;y' = -k * y", data,
                            "--estimate k --observe y --compare classical,caputo,abc,caputo_fabrizio")
                         .json();
  CHECK(found["operator"] == "caputo");
  CHECK_THAT(estimate_in(found, "order"), within(0.5, 1e-4));
  REQUIRE(found["comparison"].size() == 4);
  CHECK(found["comparison"][3]["operator"] == "classical");
  CHECK(found["comparison"][3]["estimates"].size() == 1);
}

TEST_CASE("rises count from the row before, across gaps and outside the window") {
  const std::string data =
      "date,new,total\n2020-01-30,99,100\n2020-01-31,2,102\n2020-02-03,6,\n2020-02-04,,110\n2020-02-06,4,"
      "114\n";
  for (const std::string flags :
       {"'increase(C)=new'", "'increase(C)=increase(total)'", "'4 * increase(C / 4)=new'",
        "'increase(C)=new' --from 2020-02-03 --until 2020-02-06",
        "'increase(C)=new' --observe 'C+100=total' --likelihood weighted"}) {
    const Json found = fit_of(kSteadyCases, data, "--estimate m --observe " + flags).json();
    INFO(flags);
    CHECK_THAT(estimate_in(found, "m"), near(2, 1e-8));
    CHECK_THAT(found["rmse"].get<double>(), within(0, 1e-7));
  }
}

TEST_CASE("a forecast that blows up is a failure, and a rival may have nothing to estimate") {
  const std::string data = "t,y\n1,1.11\n2,1.25\n3,1.43\n";
  const Outcome forecast =
      fit_of("parameter k = 0.05;compartment y = 1;y' = k * y^2", data, "--estimate k --observe y --to 20");
  CHECK(forecast.status == 3);
  CHECK_THAT(forecast.err, Contains("cannot be followed") && Contains("E301"));
  const Json found = fit_of("parameter a = 0.8;derivative caputo(a);compartment y = 1;y' = 0.1 * y^2", data,
                            "--estimate a --observe y --compare classical,caputo --profile")
                         .json();
  const Json classical = found["comparison"][found["operator"] == "classical" ? 0 : 1];
  CHECK(classical["estimates"].empty());
  CHECK_THAT(classical["sse"].get<double>(),
             near(std::pow(1 / 0.9 - 1.11, 2) + std::pow(1 / 0.7 - 1.43, 2), 1e-6));
}

TEST_CASE("a fit that makes no sense is refused with the remedy") {
  using Case = std::tuple<std::string, std::string, int, std::string>;
  const std::string fine = "t,y\n1,1\n2,2\n3,3\n";
  const auto [data, flags, status, words] = GENERATE_COPY(
      Case{fine, "--estimate n --observe C=y", 2, "not a parameter"},
      Case{fine, "--estimate m", 2, "--observe"}, Case{fine, "--estimate m --observe D=y", 2, "not declared"},
      Case{fine, "--estimate m=2:1 --observe C=y", 2, "range"},
      Case{fine, "--estimate m --observe C=y --compare caputto", 2, "`caputo`"},
      Case{fine, "--estimate m --observe C=y --to 2", 2, "--until"},
      Case{fine, "--estimate m --observe C=y --from 7", 1, "window"},
      Case{"t,y\n-1,1\n2,2\n3,3\n", "--estimate m --observe C=y", 1, "--origin"},
      Case{"year,y\n1990,1\n1991,2\n1992,3\n", "--estimate m --observe C=y", 1, "--origin 1990"},
      Case{"t,y\n1,1\n2,-2\n3,3\n", "--estimate m --observe C=y --likelihood poisson", 1, "row 3"},
      Case{fine, "--estimate m --observe 'log(-C)=y'", 3, "not a finite number"});
  const Outcome outcome = fit_of(kSteadyCases, data, flags);
  CHECK(outcome.status == status);
  CHECK_THAT(outcome.err, Contains(words));
}

TEST_CASE("a fit sees a brief pulse and a brief excursion") {
  // V rises by c sqrt(pi) / 100 at day 200. H is the area of 1 - (x - 300)^2 above the level h, which is
  // 4 (1 - h)^(3/2) / 3. The data are for c = 2 and h = 0.75.
  const Sandbox sandbox;
  sandbox.write("m.fmod", lines("parameter c = 1; parameter h = 0.5 in [0, 0.99]; compartment x = 0; "
                                "compartment V = 0; compartment H = 0; x' = 1;"
                                "V' = c * exp(-((x - 200) / 0.01)^2); H' = max(0, 1 - (x - 300)^2 - h)"));
  sandbox.write("d.csv", "t,V,H\n250,0.0354490770181,0\n365,0.0354490770181,0.1666666666667\n");
  const Json found =
      sandbox.run("fmodc fit m.fmod d.csv --estimate c,h --observe V --observe H --format json").json();
  CHECK_THAT(found["estimates"]["c"]["value"].get<double>(), near(2, 1e-6));
  CHECK_THAT(found["estimates"]["h"]["value"].get<double>(), near(0.75, 1e-6));
}

}  // namespace fmodc::test
