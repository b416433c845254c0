#include <set>

#include "runtime/numeric/rank_correlation.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

// y = c t exp(-k t), which peaks at t = 1 / k.
const std::string kHump =
    "parameter k = 1 in [0.5, 2];parameter c = 1 in [1, 3];parameter idle = 0 in [0, 1];let rate = "
    "k;compartment x = c;compartment y = 0;"
    "x' = -rate * x;y' = x - rate * y;time 0 to 10 every 5";

}  // namespace

TEST_CASE("a sweep reports figures of the continuous solution on a grid") {
  const Outcome outcome = run_fmodc(
      "sweep m.fmod --vary k=0.5:0.9:5 --vary x=1,2 --report 'max(y),argmax(y)' --report 'at(y, 0.3)' "
      "--report 'final(x + y)' --report 'min(x)'",
      kHump);
  CHECK_THAT(outcome.out,
             Catch::StartsWith("k,x,max(y),argmax(y),\"at(y, 0.3)\",final(x + y),min(x),status\n0.5,1,") &&
                 Contains("\n0.7,2,"));
  auto table = csv_columns(outcome.out);
  REQUIRE(table["k"].size() == 10);
  for (std::size_t row = 0; row < 10; ++row) {
    const double k = table["k"][row];
    const double c = table["x"][row];
    CHECK_THAT(table["max(y)"][row], near(c / k / std::exp(1), 1e-8));
    CHECK_THAT(table["argmax(y)"][row], near(1 / k, 1e-7));
    CHECK_THAT(table["at(y, 0.3)"][row], near(c * 0.3 * std::exp(-0.3 * k), 1e-8));
    CHECK_THAT(table["final(x + y)"][row], near(11 * c * std::exp(-10 * k), 1e-8));
    CHECK_THAT(table["min(x)"][row], near(c * std::exp(-10 * k), 1e-8));
  }
}

TEST_CASE("a failed run is a row with its reason") {
  const Outcome outcome = run_fmodc(
      "sweep m.fmod --vary k=0.1,1 --vary a=1,2.5 --report 'final(y)' --format json",
      "parameter k = 1;parameter a = 1;derivative caputo(a);compartment y = 1;y' = k * y^2;time 0 to 2");
  CHECK(outcome.status == 0);
  const Json rows = outcome.json()["rows"];
  CHECK_THAT(rows[0][2].get<double>(), near(1.25, 1e-8));
  CHECK(rows[0][3] == "ok");
  CHECK_THAT(rows[1][3], Contains("out of range"));
  CHECK(rows[2][2].is_null());
  CHECK_THAT(rows[2][3], Contains("blows up"));
  CHECK(outcome.json()["warnings"][0]["code"] == "W206");
}

TEST_CASE("results are identical for any number of threads and shards", "[threads]") {
  const Sandbox sandbox;
  const std::string sweep =
      "fmodc sweep covid_seirs --sample 301 --seed 7 --report "
      "'max(I),argmax(I),final(D),reproduction_number'";
  const std::string whole = sandbox.run(sweep + " --threads 1").out;
  REQUIRE(std::ranges::count(whole, '\n') == 302);
  CHECK(sandbox.run(sweep + " --threads 5").out == whole);
  CHECK(sandbox
            .run("HOME=$PWD parallel --will-cite -q -k " + sweep +
                 " --shard {}/4 ::: 1 2 3 4 | awk 'NR == 1 || !/status$/'")
            .out == whole);
  const std::string family =
      "fmodc simulate covid_seirs --vary zeta=0.5:1:11 --vary psi=0.3,1.9 --every 50 --threads ";
  CHECK(sandbox.run(family + "1").out == sandbox.run(family + "3").out);
}

TEST_CASE("a sample is a Latin hypercube that its seed fixes") {
  const std::string command = "sweep m.fmod --report 'final(y)' --sample 50 --seed ";
  auto table = csv_columns(run_fmodc(command + "1", kHump).out);
  for (const auto& [name, low, high] :
       {std::tuple("k", 0.5, 2.0), std::tuple("c", 1.0, 3.0), std::tuple("idle", 0.0, 1.0)}) {
    std::set<int> strata;
    for (const double value : table[name])
      strata.insert(static_cast<int>(std::floor((value - low) / (high - low) * 50)));
    CHECK(strata.size() == 50);
    CHECK(*strata.begin() == 0);
    CHECK(*strata.rbegin() == 49);
  }
  CHECK(csv_columns(run_fmodc(command + "2", kHump).out)["k"] != table["k"]);
  CHECK(csv_columns(run_fmodc(command + "1 --vary c=5:6", kHump).out).size() == 3);
}

TEST_CASE("partial rank correlations match the formula for three variables") {
  const std::vector<std::vector<double>> inputs = {{1, 2, 3, 4, 5}, {20, 10, 40, 30, 50}};
  // Spearman's coefficients, 1 - Σd²/20, are 0.8 between the inputs, and 0.8 and 0.3 with the output.
  const RankCorrelation found = partial_rank_correlations(inputs, {1, 9, 4, 25, 16})[0];
  const double r = (0.8 - 0.8 * 0.3) / std::sqrt((1 - 0.64) * (1 - 0.09));
  CHECK_THAT(found.coefficient, near(r, 1e-12));
  CHECK_THAT(found.p_value, near(1 - r, 1e-9));  // Student's t with 2 degrees of freedom.

  const std::string command = "sweep m.fmod --report 'max(y)' --sample 400 --prcc";
  auto table = csv_columns(run_fmodc(command, kHump).out);
  CHECK(table["prcc"].at(0) < -0.9);
  CHECK(table["prcc"].at(1) > 0.9);
  CHECK(table["p_value"].at(2) > 0.01);
  CHECK(run_fmodc(command + " --format json", kHump).json()["prcc"][0]["prcc"] == table["prcc"][0]);
}

TEST_CASE("simulate gives a family of curves in long form") {
  const Outcome outcome = run_fmodc("simulate m.fmod --vary k=1,2", kHump);
  CHECK_THAT(outcome.out, Catch::StartsWith("k,t,x,y\n1,0,1,0\n1,5,"));
  CHECK_THAT(csv_columns(outcome.out)["y"].at(4), near(5 * std::exp(-10), 1e-8));
  CHECK(run_fmodc("simulate m.fmod --vary k=1,2 --format json", kHump).json()["runs"][1]["values"]["k"] == 2);
  const Outcome partial = run_fmodc("simulate m.fmod --vary k=-1000,1", kHump);
  CHECK(partial.status == 3);
  CHECK_THAT(partial.err, Contains("with k = -1000"));
  CHECK(csv_columns(partial.out)["k"].size() == 3);
}

TEST_CASE("a sweep that makes no sense is refused before any work") {
  for (const std::string flags :
       {"--vary k=1,2", "--vary q=1 --report 'max(y)'", "--vary k=1:2 --report 'max(y)'",
        "--vary k=1:2:0 --report 'max(y)'", "--report 'mean(y)'", "--report 'max(z)'", "--report 'at(y, 11)'",
        "--report 'max(y)' --shard 3/2", "--report 'max(y)' --sample 2 --prcc",
        "--report 'max(y)' --threads 0", "--report 'max(y)' --vary k=1 --vary k=2",
        "--report 'max(y)' --vary k=0:1:1e9 --vary c=0:1:1e9"}) {
    INFO(flags);
    CHECK(run_fmodc("sweep m.fmod " + flags, kHump).status == 2);
  }
}

TEST_CASE("a row that passes close to a saddle is as accurate as the others") {
  // A pendulum that nearly reaches the top has x = 2 asin(k sn(t, k)) with k = v / 2; sn is from mpmath.
  const Json found =
      run_fmodc("sweep m.fmod --vary v=1.99,1.999999 --report 'final(x)' --to 30 --format json",
                "parameter v = 1; compartment x = 0; compartment y = v; x' = y; y' = -sin(x)")
          .json();
  CHECK_THAT(found["rows"][0][1].get<double>(), within(0.8213723429331, 3e-7));
  CHECK_THAT(found["rows"][1][1].get<double>(), within(-2.974708564251, 3e-7));
  CHECK(found["rows"][1][2] == "ok");
}

}  // namespace fmodc::test
