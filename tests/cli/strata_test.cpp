#include <Eigen/Eigenvalues>
#include <fstream>

#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

const std::string kTwoAges =
    "index age = young, old;parameter size[age] = [300, 700];parameter c[age, age] = [[0.5, 0.1], [0.2, "
    "0.3]] in [0, 1];"
    "derivative abc(0.9);compartment S[i] = size[i] - I[i] for i in age;compartment I[age] = 10;infected I;"
    "flow S[i] -> I[i] : S[i] * sum(c[i, j] * I[j] / size[j] for j in age) for i in age;"
    "flow I[age] -> S[age] : 0.2 * I[age];scenario calm { c = c / 2, I = 0, I[old] = 1 };time 0 to 50 every "
    "5";

const std::string kTwin =
    "derivative abc(0.9);compartment A = 290;compartment B = 690;compartment X = 10;compartment Y = 10;"
    "flow A -> X : A * (0.5 * X / 300 + 0.1 * Y / 700);flow B -> Y : B * (0.2 * X / 300 + 0.3 * Y / 700);"
    "flow X -> A : 0.2 * X;flow Y -> B : 0.2 * Y;time 0 to 50 every 5";

Outcome beside(const std::string& data, const std::string& model, const std::string& command) {
  const Sandbox sandbox;
  sandbox.run("mkdir sub");
  sandbox.write("sub/d.csv", data);
  sandbox.write("sub/m.fmod", lines(model));
  return sandbox.run("fmodc " + command + " sub/m.fmod --format json");
}

}  // namespace

TEST_CASE("a stratified model equals its written-out twin") {
  auto stratified = csv_columns(run_fmodc("simulate m.fmod", kTwoAges).out);
  auto twin = csv_columns(run_fmodc("simulate m.fmod", kTwin).out);
  for (const auto& [element, name] : std::map<std::string, std::string>{
           {"S[young]", "A"}, {"S[old]", "B"}, {"I[young]", "X"}, {"I[old]", "Y"}}) {
    REQUIRE(stratified[element].size() == 11);
    for (std::size_t row = 0; row < 11; ++row)
      CHECK_THAT(stratified[element][row], near(twin[name][row], 1e-13));
  }
}

TEST_CASE("elements and whole families can be set") {
  const Json found =
      run_fmodc("check m.fmod --scenario calm --set 'size=[1, 2]' --set 'c[old, young]=1' --format json",
                kTwoAges)
          .json();
  CHECK(found["parameters"] == Json{{"size[young]", 1},
                                    {"size[old]", 2},
                                    {"c[young,young]", 0.25},
                                    {"c[young,old]", 0.05},
                                    {"c[old,young]", 1},
                                    {"c[old,old]", 0.15}});
  CHECK(found["initial"] == Json{{"S[young]", 1}, {"S[old]", 1}, {"I[young]", 0}, {"I[old]", 1}});
  CHECK(run_fmodc("check patch_chain --set towns=7 --format json").json()["compartments"].size() == 21);
  CHECK_THAT(run_fmodc("simulate patch_chain --vary towns=2,3").err, Contains("--set towns=VALUE"));
}

TEST_CASE("every command works on a stratified model") {
  const Sandbox sandbox;
  sandbox.write("m.fmod", lines(kTwoAges));
  for (const std::string command :
       {"simulate m.fmod -o d.csv --plot p.svg --only 'I[old],S'",
        "simulate m.fmod --vary 'c[young, old]=0,1' --derivative 'caputo(0.5) for S, I'",
        "analyze m.fmod --plot a.svg",
        "sweep m.fmod --sample 8 --report 'max(sum(I))' --report 'at(I[old], 5)'",
        "bifurcate m.fmod --vary 'c[old,old]=0:1'", "report m.fmod -o r.html"}) {
    const Outcome outcome = sandbox.run("fmodc " + command);
    INFO(command << outcome.err);
    CHECK(outcome.status == 0);
  }
  const Json fit = sandbox
                       .run(
                           "fmodc fit m.fmod d.csv --set c=0.4 --estimate c --observe 'I[young]' --observe "
                           "'I[old]' --save s.fmod --format json")
                       .json();
  CHECK_THAT(fit["estimates"]["c[young,old]"]["value"].get<double>(), near(0.1, 1e-5));
  CHECK(sandbox.run("fmodc simulate s.fmod --scenario fitted").status == 0);
}

TEST_CASE("R0 of sixteen ages is the spectral radius of the next-generation matrix") {
  std::ifstream file(kSourceDir / "tests/models/sixteen_ages.csv");
  Eigen::MatrixXd generation(16, 16);
  const auto size = [](int i) { return 1e6 - 30'000 * (i + 1); };
  for (int e = 0; e < 256; ++e) {
    double contact = 0;
    (file >> contact).ignore();
    generation(e / 16, e % 16) = 0.03 * size(e / 16) * contact / size(e % 16) / 0.2;
  }
  const Json found =
      run_fmodc("analyze --format json '" + (kSourceDir / "tests/models/sixteen_ages.fmod").string() + "'")
          .json();
  CHECK_THAT(found["reproduction_number"]["value"].get<double>(),
             near(generation.eigenvalues().cwiseAbs().maxCoeff(), 1e-11));
  CHECK_THAT(found["reproduction_number"]["elasticities"]["gamma"].get<double>(), near(-1, 1e-9));
}

TEST_CASE("the size of an index is a number to the analysis") {
  const Json found =
      run_fmodc(
          "analyze m.fmod --format json",
          "parameter n = 3;parameter b = 0.1;compartment S = 1;compartment I = 0;infected I;"
          "flow S -> I : sum(b * S * I for i in 1..n);flow I -> S : I;claim reproduction_number = n * b")
          .json();
  CHECK(found["claims"][0]["verdict"] == "proved");
  CHECK(found["reproduction_number"]["elasticities"] == Json{{"b", 1}});
}

TEST_CASE("hundreds of patches are analysed by their eigenvalues") {
  // A chain with losses d and exchange m between neighbours has the eigenvalues -d - 2 m (1 - cos(k pi / n)).
  const Json found =
      run_fmodc("analyze m.fmod --format json",
                "index p = 1..210;compartment x[p] = 1;flow -> x[p] : 1;flow x[p] -> : 0.5 * x[p];"
                "flow x[i] -> x[i + 1] : x[i] - x[i + 1] for i in 1..209")
          .json()["equilibria"][0];
  CHECK_THAT(found["state"]["x[77]"].get<double>(), near(2, 1e-10));
  CHECK_THAT(found["eigenvalues"][1][0].get<double>(),
             near(-0.5 - 2 * (1 - std::cos(std::numbers::pi / 210)), 1e-10));
  CHECK(found["stability"] == "stable");
  CHECK(found["routh_hurwitz"]["holds"].is_null());
}

TEST_CASE("a table reads the same with or without its labels") {
  const std::string model =
      "index age = young, old;parameter c[age, age] = table(\"d.csv\");compartment x = 1;x' = 0";
  for (const std::string data :
       {"1.5,2\n-3,4\n", "Contacts\n\n1,5;2\n-3;4\nSource: a survey\n", ",young,old\nyoung,1.5,2\nold,-3,4\n",
        "age,OLD,young\nold,4,-3\nyoung,2,1.5", "young\told\n1.5\t2\n-3\t4\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1.5,2\n\"2\",-3,4\n", ",0,1\n0,1.5,2\n1,-3,4\n",
        "0-19 20+\n0-19 1.5 2\n20+ -3 4\n"}) {
    const Outcome outcome = beside(data, model, "check");
    INFO(data << outcome.err);
    CHECK(outcome.json()["parameters"] ==
          Json{{"c[young,young]", 1.5}, {"c[young,old]", 2}, {"c[old,young]", -3}, {"c[old,old]", 4}});
  }
  CHECK_THAT(beside("1,2,3\n4,5,6\n", model, "check").err, Contains("2 by 3"));
  CHECK_THAT(beside("7,2\n4,5\n6,7\n", model, "check").err, Contains("3 by 2"));
  CHECK_THAT(beside("1,2\n3,x\n", model, "check").err, Contains("row 2, column 2"));
  CHECK_THAT(beside("1,\n3,4\n", model, "check").err, Contains("missing"));
  CHECK_THAT(beside("young,1,2\nelder,3,4\n", model, "check").err, Contains("none is `old`"));
  for (const auto& [data, column] :
       std::map<std::string, std::string>{{"5\n7\n", ""},
                                          {"5,7", ""},
                                          {"group,n\nold,7\nyoung,5\n", ""},
                                          {"group,m,n\nold,1,7\nyoung,2,5\n", ", \"n\""}}) {
    const Outcome outcome =
        beside(data, "index age = young, old;compartment x[age] = table(\"d.csv\"" + column + ");x[age]' = 0",
               "check");
    INFO(data << outcome.err);
    CHECK(outcome.json()["initial"] == Json{{"x[young]", 5}, {"x[old]", 7}});
  }
}

TEST_CASE("each step and kink of a series is a breakpoint") {
  const std::string data = "t,u\n0,0\n900,0\n900.1,10\n900.2,0\n950,NA\n1000,0\n";
  const auto at_end = [&](const std::string& how, const std::string& derivative) {
    const std::string model = R"(input u = series("d.csv", "u", )" + how +
                              ");compartment y = 0;y' = u;time 0 to 1000;derivative " + derivative;
    return beside(data, model, "simulate").json()["rows"].back()[1].get<double>();
  };
  CHECK_THAT(at_end("step", "classical"), near(1, 1e-10));
  CHECK_THAT(at_end("linear", "classical"), near(1, 1e-10));
  // The fractional integrals of a step and of a ramp are t^a / Γ(1 + a) and t^(1 + a) / Γ(2 + a).
  CHECK_THAT(at_end("step", "caputo(0.5)"),
             near(10 * (std::sqrt(99.9) - std::sqrt(99.8)) / std::tgamma(1.5), 1e-8));
  CHECK_THAT(at_end("linear", "caputo(0.5)"),
             near(100 * (1000 - 2 * std::pow(99.9, 1.5) + std::pow(99.8, 1.5)) / std::tgamma(2.5), 1e-7));
}

TEST_CASE("a series may have dates and a column for each member, and is a number at a given time") {
  const std::string data = "day;north;south\n01/03/2020;1;2\n11/03/2020;3;0,5\n";
  const auto model = [](const std::string& options) {
    return "index site = north, south;input b[site] = series(\"d.csv\", site, linear" + options +
           ");compartment S = 1;compartment I = 0.01;infected I;flow S -> I : b[north] * S * I / (S + "
           "I);flow I -> S : b[south] * I";
  };
  CHECK_THAT(beside(data, model(""), "check").err, Contains("`dates = \"day-first\"`"));
  const Json found =
      beside(data, model(R"(, dates = "day-first", origin = "2020-02-29")"), "analyze --at-time 6").json();
  CHECK_THAT(found["reproduction_number"]["value"].get<double>(), near(2 / 1.25, 1e-13));
  CHECK_THAT(beside("t,north,south\n1,1,1\n1,2,1\n", model(""), "check").err, Contains("rows 2 and 3"));
}

TEST_CASE("use finds files beside the model, once each, and refuses a cycle") {
  const Sandbox sandbox;
  sandbox.run("mkdir -p a/b");
  sandbox.write("a/m.fmod",
                "use \"b/one.fmod\"\nuse \"b/two.fmod\"\ncompartment y = half(k)\ny' = 0\ntime 0 to 1\n");
  sandbox.write("a/b/one.fmod", "use \"two.fmod\"\nparameter k = 3\ntime 0 to 9\n");
  sandbox.write("a/b/two.fmod", "function half(x) = x / 2\n");
  CHECK_THAT(sandbox.run("fmodc simulate a/m.fmod").out, Catch::Matchers::EndsWith("1,1.5\n"));
  CHECK(sandbox.run("fmodc simulate a/m.fmod -o a/b/two.fmod").status == 2);
  sandbox.write("a/b/two.fmod", "use \"../m.fmod\"\n");
  CHECK_THAT(sandbox.run("fmodc check a/m.fmod").err,
             Contains("a/b/two.fmod:1:1: error[E203]") && Contains("a/m.fmod -> a/b/one.fmod"));
}

TEST_CASE("the library's reference page is made from its descriptions") {
  const std::string page = run_fmodc("library").out;
  CHECK(page == read_file(kSourceDir / "docs/library.md"));
  CHECK_THAT(page, !Contains("  \n  \n"));
}

}  // namespace fmodc::test
