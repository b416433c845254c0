// Each script here states what it expects on the line concerned:
//   # error CODE: words in the message or its help      # warning CODE
//   # is VALUE      the line's name has this value at the start; only in a script without errors
#include <regex>
#include <sstream>

#include "runtime/simulate/model_system.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

double value_at_start(const Model& model, const std::string& name) {
  const Values constants = evaluate_constants(model.graph);
  const Values values = evaluate(model.graph, {}, 0, problem_of(model, constants, 0, 1).initial);
  const auto let = std::ranges::find(model.lets, name, &Let::name);
  return values[let != model.lets.end() ? let->value.node : model.settable(name).value()];
}

void run_script(const std::filesystem::path& path) {
  const std::string text = read_file(path);
  ModelPtr model;
  Diagnostics found;
  try {
    model = compile(std::make_shared<Source>(path.filename(), text));
    found = model->warnings;
  } catch (const ModelError& error) {
    found = error.diagnostics();
  }
  const std::regex fault(R"(# (?:error|warning) (\w+)(?:: (.*))?$)");
  const std::regex value(R"(^\w+ (\S+) .*# is (\S+)$)");
  const std::regex expectation(R"(\S.*# *(is|error|warning)\b)");
  std::istringstream stream(text);
  int number = 0;
  int expectations = 0;
  for (std::string line; std::getline(stream, line);) {
    ++number;
    INFO(path.filename() << ":" << number << ": " << line);
    std::smatch match;
    if (std::regex_search(line, match, fault)) {
      const auto hit = std::ranges::find_if(
          found, [&](const Diagnostic& d) { return d.place && d.place->line == number; });
      REQUIRE(hit != found.end());
      CHECK(std::string(describe(hit->code).id) == match.str(1));
      CHECK_THAT(hit->message + " " + hit->help, Contains(match.str(2)));
      CHECK_FALSE(hit->help.empty());
      found.erase(hit);
      ++expectations;
    } else if (std::regex_search(line, expectation)) {
      // Neither a slip in the comment nor an error elsewhere in the script may pass for a right value.
      REQUIRE(std::regex_search(line, match, value));
      REQUIRE(model != nullptr);
      CHECK_THAT(value_at_start(*model, match.str(1)), near(std::stod(match.str(2)), 1e-14));
      ++expectations;
    }
  }
  for (const Diagnostic& extra : found) FAIL_CHECK(diagnostic_text(extra));
  CHECK(expectations > 0);
}

}  // namespace

TEST_CASE("language scripts give the values and diagnostics that they state") {
  for (const auto& path : files_in("tests/language", ".fmod")) run_script(path);
}

}  // namespace fmodc::test
