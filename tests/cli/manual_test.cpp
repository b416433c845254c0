#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

std::vector<std::string> code_blocks(const std::string& text, const std::string& language) {
  const std::string fence = "```" + language + "\n";
  std::vector<std::string> blocks;
  for (std::size_t at = 0; (at = text.find(fence, at)) != std::string::npos;) {
    at += fence.size();
    blocks.push_back(text.substr(at, text.find("```", at) - at));
  }
  return blocks;
}

}  // namespace

TEST_CASE("every model and command in the manual runs") {
  std::vector<std::filesystem::path> pages = files_in("docs", ".md");
  pages.push_back(kSourceDir / "README.md");
  int examples = 0;
  for (const auto& page : pages) {
    std::vector<std::string> scripts = code_blocks(read_file(page), "sh");
    std::erase_if(scripts, [](const std::string& script) { return script.starts_with("./dev"); });
    for (const std::string& model : code_blocks(read_file(page), "fmod")) {
      scripts.push_back("cat > m.fmod <<'END'\n" + model +
                        "END\nfmodc simulate m.fmod\nfmodc analyze m.fmod --strict");
    }
    for (const std::string& script : scripts) {
      const Outcome outcome = Sandbox().run("set -e; export HOME=$PWD\n" + script);
      INFO(script << outcome.err);
      CHECK(outcome.status == 0);
      ++examples;
    }
  }
  CHECK(examples > 10);
}

TEST_CASE("the README shows the program's real output") {
  const std::string shown = code_blocks(read_file(kSourceDir / "README.md"), "text").at(0);
  // The last digits depend on the processor, so only the start of each line is compared.
  const std::string output = run_fmodc("simulate covid_seirs.fmod --format text").out;
  for (std::size_t at = 0; at < shown.size(); at = shown.find('\n', at) + 1)
    CHECK_THAT(output, Contains(shown.substr(at, 21)));
}

}  // namespace fmodc::test
