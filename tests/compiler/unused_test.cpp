#include "tests/support/support.hpp"

namespace fmodc::test {

TEST_CASE("changing a parameter that nothing uses draws a warning from every command") {
  const Sandbox sandbox;
  sandbox.write(
      "m.fmod",
      "parameter alpha = 0.9\nparameter c = 2\nparameter k = c / 2\nparameter half_life = log(2) / k\n"
      "parameter spare = 1 in [0, top]\nparameter top = 2\nparameter rho = 1\nparameter claimed = 1\n"
      "parameter n = 2\nindex i = 1..n\nparameter w[i] = 1\nparameter v[i] = 1\nlet idle = spare * x\n"
      "derivative caputo(alpha)\ncompartment x = 1\nx' = w[1] - k * x\n"
      "claim equilibrium x = claimed\nscenario s { spare = 2 }\ntime 0 to 3\n");
  sandbox.write("d.csv", "t,y\n0,1\n1,0.7\n2,0.6\n3,0.5\n");
  const std::string fit = "fit m.fmod d.csv --starts 1 --observe ";
  const auto [command, unused] = GENERATE_COPY(table<std::string, std::string>(
      {{"check m.fmod --set spare=2", "spare"},
       {"simulate m.fmod --set half_life=2", "half_life"},
       {"simulate m.fmod --scenario s", "spare"},
       {"simulate m.fmod --vary spare=1,2", "spare"},
       {"simulate m.fmod --vary claimed=1,2", "claimed"},
       {"simulate m.fmod --vary alpha=0.8,1 --derivative classical", "alpha"},
       {"simulate m.fmod --set k=1 --set c=3", "c"},
       {"simulate m.fmod --vary k=1,2 --vary c=3,4", "c"},
       {"simulate m.fmod --set v=2", "v"},
       {"simulate m.fmod --set 'w[2]=2'", "w[2]"},
       {"analyze m.fmod --set spare=2", "spare"},
       {"sweep m.fmod --sample 3 --report 'final(x)'", "spare"},
       {"bifurcate m.fmod --vary spare", "spare"},
       {fit + "x=y --estimate k,rho", "rho"},
       {fit + "x=y --estimate k --set rho=2", "rho"},
       {"simulate m.fmod --set c=3 --set x=2 --set w=2 --set n=3 --set top=3 --vary alpha=0.8,1", ""},
       {"analyze m.fmod --set claimed=2", ""},
       {"sweep m.fmod --vary rho=1,2 --set spare=2 --report 'final(rho * idle)'", ""},
       {fit + "'rho*x=y' --estimate k --set rho=2", ""},
       {fit + "x=y --estimate k,alpha --compare classical,caputo", ""}}));
  const Outcome outcome = sandbox.run("fmodc " + command + " --format json");
  INFO(command << "\n" << outcome.err);
  REQUIRE(outcome.status == 0);
  std::string messages;
  for (const Json& warning : Json(outcome.json()["warnings"])) {
    if (warning["code"] == "W106") messages += warning["message"].get<std::string>();
  }
  CHECK(messages == (unused.empty() ? "" : "nothing uses `" + unused + "`, so changing it has no effect"));
  CHECK((outcome.err.find("W106") == std::string::npos) == unused.empty());
}

TEST_CASE("a report warns of a varied parameter that nothing uses") {
  CHECK_THAT(run_fmodc("report m.fmod --vary a=1,2 -o r.html",
                       "parameter a = 1;compartment x = 1;x' = -x;time 0 to 1")
                 .err,
             Contains("nothing uses `a`"));
}

}  // namespace fmodc::test
