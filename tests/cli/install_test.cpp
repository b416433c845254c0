#include "grammar/clean_text.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

// Simulates, analyses, plots and imports with the program under `prefix`.
void check_installed(const Sandbox& sandbox, const std::string& prefix) {
  sandbox.write("m.xml", std::string(describe(Code::NotImported).corrected));
  const Outcome outcome = sandbox.run("set -e; PATH=$PWD/" + prefix +
                                      "/bin:/usr/bin:/bin; fmodc simulate sir --plot p.png -o s.csv; "
                                      "fmodc analyze sir; fmodc import m.xml | fmodc check -");
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("R0 = 4") && Contains("S' = 0"));
  CHECK(sandbox.read("p.png").starts_with("\x89PNG"));
}

}  // namespace

TEST_CASE("the installed copy works, and the C++ example builds against it") {
  const Sandbox sandbox;
  REQUIRE(
      sandbox.run("cmake --install '" + kBinaryDir + "' --prefix \"$PWD/first\" && mv first moved").status ==
      0);
  check_installed(sandbox, "moved");
  const std::string flags =
      kSanitizers.empty() ? "" : " -DCMAKE_CXX_FLAGS=-fsanitize=" + std::string(kSanitizers);
  const Outcome example = sandbox.run(
      "cmake -S moved/share/doc/fmodc/examples/cpp -B b -G Ninja -DCMAKE_PREFIX_PATH=$PWD/moved" + flags +
      " >&2 && cmake --build b >&2 && b/outbreak moved/share/fmodc/models/sir.fmod && b/peaks");
  INFO(example.err);
  CHECK_THAT(example.out, Contains("R0 = 2, ") && Contains("R0 = 4, "));
  CHECK_THAT(example.out, Contains("R0 = 4, peak ") && Contains(", ok"));
  for (const std::filesystem::path& source : files_in("examples/cpp", ".cpp"))
    CHECK_THAT(read_file(kSourceDir / "docs/cpp.md"), Contains(read_file(source)));

  const Outcome page = sandbox.run("zcat moved/share/man/man1/fmodc.1.gz | groff -man -ww -Tascii -P-cbou");
  CHECK(page.err.empty());
  CHECK_THAT(page.out, Contains("fmodc fit MODEL DATA") && Contains("--profile"));
  sandbox.write("complete", R"(. moved/share/bash-completion/completions/fmodc
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _fmodc; echo "${COMPREPLY[*]}")");
  CHECK(sandbox.run("bash complete fmodc s").out == "simulate sweep\n");
  CHECK(sandbox.run("bash complete fmodc fit m.fmod --pr").out == "--profile\n");
  CHECK(sandbox.run("bash complete fmodc simulate m.fmod --scheme t").out == "toufik-atangana\n");
}

TEST_CASE("the Debian package works, and declares what it loads") {
  const Sandbox sandbox;
  const Outcome packed = sandbox.run(
      "cpack --config '" + kBinaryDir +
      "/CPackConfig.cmake' -B . >&2 && dpkg-deb -x fmodc_*.deb root && dpkg-deb -f fmodc_*.deb Depends");
  INFO(packed.err);
  CHECK_THAT(packed.out,
             Contains("libflint") && Contains("libcairo2") && Contains("libsbml5") && Contains("libc6"));
  check_installed(sandbox, "root/usr");
}

TEST_CASE("the editor's grammar knows every statement and operator") {
  const auto folder = kSourceDir / "editors/vscode";
  const Json contributed = Json::parse(read_file(folder / "package.json"))["contributes"];
  const Json grammar = Json::parse(read_file(folder / contributed["grammars"][0]["path"].get<std::string>()));
  CHECK(grammar["scopeName"] == contributed["grammars"][0]["scopeName"]);
  CHECK(Json::accept(read_file(folder / contributed["languages"][0]["configuration"].get<std::string>())));
  std::vector<std::string> words = statement_keywords();
  for (const OperatorKind& kind : operator_kinds()) words.emplace_back(kind.name);
  for (const std::string& word : words)
    CHECK_THAT(grammar.dump(), Contains("|" + word) || Contains("(" + word + "|"));
}

}  // namespace fmodc::test
