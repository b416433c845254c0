#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

const std::string kDecay =
    "parameter k = 1;compartment y = 1;y' = -k * y;output twice = 2 * y;scenario fast { k = 3 };time 0 to 2 "
    "every 1";

}  // namespace

TEST_CASE("simulate writes CSV in a pipe and JSON when asked") {
  const Outcome csv = run_fmodc("simulate m.fmod", kDecay);
  CHECK_THAT(csv.out, Catch::StartsWith("t,y,twice\n0,1,2\n1,0.36787944"));
  CHECK(csv.err.empty());
  const Json json = run_fmodc("simulate - --format json < m.fmod", kDecay).json();
  CHECK(json["format"] == 1);
  CHECK(json["warnings"] == Json::array());
  CHECK(json["columns"] == Json({"t", "y", "twice"}));
  CHECK(json["rows"][2][1] == csv_columns(csv.out)["y"][2]);
  CHECK(json["stats"]["steps"] > 0);
  CHECK(json["stats"]["solve_seconds"] > 0);
}

TEST_CASE("flags change the run") {
  const auto last = [](const std::string& flags) {
    return csv_columns(run_fmodc("simulate m.fmod " + flags, kDecay).out)["y"].back();
  };
  CHECK_THAT(last("--set k=1/2 --set y=3"), near(3 * std::exp(-1), 1e-8));
  CHECK_THAT(last("--scenario fast --to 1"), near(std::exp(-3), 1e-8));
  CHECK_THAT(last("--at 5,0.5"), near(std::exp(-5), 1e-8));
  CHECK_THAT(last("--derivative 'caputo(0.5)' --to 4"), near(std::exp(4) * std::erfc(2), 1e-8));
  CHECK_THAT(last("--atol 1e-3 --rtol 1e-3"), near(std::exp(-2), 1e-3));
}

TEST_CASE("on a terminal simulate shows a summary with a chart") {
  const Sandbox sandbox;
  const std::string coloured =
      sandbox.run("TERM=xterm NO_COLOR= script -qc 'fmodc simulate covid_seirs.fmod' /dev/null").out;
  CHECK_THAT(coloured, Contains("bundled model") && Contains("I, infectious") && Contains("peak") &&
                           Contains("⣀") && Contains("\x1b["));
  CHECK_THAT(sandbox.run("NO_COLOR=1 script -qc 'fmodc simulate covid_seirs.fmod' /dev/null").out,
             Contains("peak") && !Contains("\x1b["));
}

TEST_CASE("wrong usage exits with 2 and says what to do") {
  for (const std::string words : {"",
                                  "simulat m.fmod",
                                  "simulate",
                                  "simulate m.fmod --rtoll 1",
                                  "simulate m.fmod --set q=1",
                                  "simulate m.fmod --set k",
                                  "simulate m.fmod --scenario slow",
                                  "simulate m.fmod --to abc",
                                  "simulate m.fmod --to -1",
                                  "simulate m.fmod --every 0",
                                  "simulate m.fmod --at -1",
                                  "simulate m.fmod --step 0.1",
                                  "simulate m.fmod --scheme toufik-atangana",
                                  "simulate m.fmod --scheme rk4",
                                  "simulate m.fmod --rtol 0",
                                  "simulate m.fmod --format xml",
                                  "simulate m.fmod --derivative 'caputo('",
                                  "simulate m.fmod -o m.fmod",
                                  "simulate m.fmod --to 1 --to 2",
                                  "explain E999",
                                  "models nothing"}) {
    INFO(words);
    const Outcome outcome = run_fmodc(words, kDecay);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("help: "));
  }
  CHECK(run_fmodc("simulate absent.fmod").status == 1);
  CHECK(run_fmodc("simulate m.fmod --derivative 'abc(1.5)'", kDecay).status == 1);
  CHECK_THAT(run_fmodc("simulate --help").out, Contains("--rtol") && Contains("Examples:"));
  CHECK_THAT(run_fmodc("--help").out, Contains("fmodc simulate covid_seirs.fmod"));
}

TEST_CASE("a file is replaced only by a complete result") {
  const Sandbox sandbox;
  sandbox.write("m.fmod", lines(kDecay));
  sandbox.write("bad.fmod", lines("compartment y = 1;y' = y^2;time 0 to 2"));
  CHECK(sandbox.run("fmodc simulate m.fmod -o out.json").out.empty());
  const std::string before = sandbox.read("out.json");
  CHECK(Json::parse(before)["rows"].size() == 3);
  CHECK(sandbox.run("fmodc simulate bad.fmod -o out.json").status == 3);
  CHECK(sandbox.run("ulimit -f 8; fmodc simulate m.fmod --every 1e-4 -o out.json").status == 1);
  CHECK(sandbox.read("out.json") == before);
  CHECK(sandbox.run("ls -A").out == "bad.fmod\nm.fmod\nout.json\n");
  CHECK(sandbox.run("fmodc simulate m.fmod --every 1e-5 | head -1").err.empty());
}

TEST_CASE("check prints the equations as understood") {
  const Outcome outcome = run_fmodc("check covid_seirs");
  CHECK_THAT(outcome.out,
             Contains("E' = psi * S * I / N - rho * E - (d + l) * E") && Contains("N = S + E + I + R"));
  CHECK(run_fmodc("check covid_seirs --scenario set2 --format json").json()["parameters"]["psi"] == 0.315);
}

TEST_CASE("every bundled model runs under each of its scenarios") {
  for (const auto& path : files_in("models", ".fmod")) {
    const std::string name = path.stem();
    INFO(name);
    CHECK(run_fmodc("models " + name).out == read_file(path));
    CHECK_THAT(run_fmodc("models").out, Contains(name));
    std::vector<std::string> commands = {"simulate " + name};
    const Json checked = run_fmodc("check --format json " + name).json();
    for (const Json& scenario : checked["scenarios"])
      commands.push_back(commands[0] + " --scenario " + scenario.get<std::string>());
    for (const std::string& command : commands) {
      const Outcome outcome = run_fmodc(command);
      CHECK(outcome.status == 0);
      CHECK_THAT(outcome.err, !Contains("W204") && !Contains("W202") && !Contains("[W1"));
    }
  }
}

TEST_CASE("the bundled models of the papers equal their reference cases") {
  const std::map<std::string, std::string> twins = {{"covid_seirs", "seirs_abc"},
                                                    {"covid_seirs_reduced", "seirs_reduced"},
                                                    {"covid_sirs_abc", "sirs_abc"},
                                                    {"covid_sirs_fractal", "sirs_fractal"},
                                                    {"covid_quarantine", "quarantine_caputo"}};
  for (const auto& [bundled, name] : twins) {
    auto got = csv_columns(run_fmodc("simulate " + bundled).out);
    for (const auto& [column, wanted] :
         csv_columns(read_file(kSourceDir / "tests/reference" / (name + ".csv")))) {
      CHECK_THAT(got[column].back(), near(wanted.back(), 1e-8));
    }
  }
}

TEST_CASE("the advice on a sliding switch has round numbers") {
  const Outcome run =
      run_fmodc("simulate m.fmod --to 1", "compartment y = 0; y' = if y < 0.00084376 then 1 else -1");
  CHECK_THAT(run.err, Contains("E304") && Contains("(0.00084376 - y) / 1e-7)"));
}

}  // namespace fmodc::test
