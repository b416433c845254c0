#include "cli/command_table.hpp"
#include "cli/spelling.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {

TEST_CASE("the check of the layout refuses each kind of breach") {
  const auto check_with = [](const std::string& file, const std::string& line) {
    const Sandbox sandbox;
    sandbox.run("mkdir -p base grammar data compiler runtime render api cli importer $(dirname " + file +
                ")");
    sandbox.write(file, line + '\n');
    return sandbox.run("bash " + (kSourceDir / "tests/layers.sh").string() + " .").status;
  };
  CHECK(check_with("cli/a.cpp", R"(#include "fmod/commands.hpp")") == 0);
  CHECK(check_with("cli/a.cpp", R"(auto help = "add --to 100";)") == 0);
  CHECK(check_with("runtime/schemes/a.cpp", R"(#include "compiler/operators.hpp")") == 0);
  const std::vector<std::pair<std::string, std::string>> breaches = {
      {"cli/a.cpp", R"(#include "compiler/model.hpp")"},
      {"cli/commands/a.cpp", "#include <runtime/sweep/sweep.hpp>"},
      {"cli/a.cpp", R"(#include "../render/json.hpp")"},
      {"cli/a.cpp", R"(#include "api/model_state.hpp")"},
      {"api/include/fmod/a.hpp", R"(#include "base/source.hpp")"},
      {"grammar/a.cpp", R"(#include "data/sheet.hpp")"},
      {"runtime/schemes/a.cpp", R"(#include "compiler/graph.hpp")"},
      {"runtime/stray.cpp", R"(#include "base/source.hpp")"},
      {"render/a.cpp", R"(auto help = "add --to 100";)"},
      {"compiler/a.cpp", R"(auto help = "see `fmodc models`";)"},
      {"data/a.cpp", "std::ifstream file(path);"},
  };
  for (const auto& [file, line] : breaches) {
    CAPTURE(file, line);
    CHECK(check_with(file, line) == 1);
  }
}

TEST_CASE("every mention is spelled as a flag or a command that exists") {
  cli::Arguments arguments;
  cli::Flags flags;
  std::string typed_commands;
  for (const cli::Command& command : cli::commands()) {
    command.declare(flags, arguments);
    typed_commands += std::string("`fmodc ") + command.name + "`";
  }
  std::string names = ",";
  for (const cli::Flag& flag : flags) names += flag.names + ",";
  for (int k = 0; k < static_cast<int>(Option::Count); ++k)
    CHECK_THAT(names, Contains("," + spell(mention(static_cast<Option>(k)), cli::as_typed) + ","));
  for (int k = 0; k < static_cast<int>(Command::Count); ++k)
    CHECK_THAT(typed_commands, Contains(spell(mention(static_cast<Command>(k)), cli::as_typed)));
}

}  // namespace fmodc::test
