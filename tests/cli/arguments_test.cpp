#include "tests/support/support.hpp"

namespace fmodc::test {

TEST_CASE("two dashes end the flags") {
  const Sandbox sandbox;
  for (const char* name : {"m.fmod", "--m.fmod"}) sandbox.write(name, "compartment x = 1\nx' = 1\n");
  for (const char* words : {"--at 2 -- m.fmod", "--at 2 -- --m.fmod", "m.fmod --at 2 --"}) {
    const Outcome outcome = sandbox.run(std::string("fmodc simulate ") + words);
    INFO(words << "\n" << outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK_THAT(csv_columns(outcome.out)["x"].back(), near(3, 1e-12));
  }
  CHECK(sandbox.run("fmodc simulate -- m.fmod --at 2").status == 2);
}

TEST_CASE("a flag is never taken for the value of the flag before it") {
  const Sandbox sandbox;
  for (const char* words : {"--output= --log-y", "--output --log-y", "-o --to=3", "--plot= p.svg",
                            "--plot -o", "--set= beta=1", "-o --"}) {
    const Outcome outcome = sandbox.run(std::string("fmodc simulate sir ") + words);
    INFO(words << "\n" << outcome.err);
    CHECK(outcome.status == 2);
    CHECK(std::filesystem::is_empty(sandbox.folder()));
  }
  CHECK(sandbox.run("fmodc analyze sir --at-time -1 --output=--odd").status == 0);
  CHECK_THAT(sandbox.read("--odd"), Contains("R0 = 4"));
}

}  // namespace fmodc::test
