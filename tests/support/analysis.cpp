#include "tests/support/analysis.hpp"

#include "runtime/algebra/algebra.hpp"

namespace fmodc::test {

std::string model_text(const std::string& name) {
  for (const char* folder : {"models", "tests/models", "tests/reference"}) {
    const std::filesystem::path path = kSourceDir / folder / (name + ".fmod");
    if (exists(path)) return read_file(path);
  }
  throw std::runtime_error("no model " + name);
}

Json analysis_of(const std::string& text, const std::string& flags) {
  const Outcome outcome = run_fmodc("analyze m.fmod --format json " + flags, text);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.json();
}

double read_back(const std::string& text, const std::string& formula, const Json& state,
                 const CompileOptions& options) {
  const ModelPtr model = model_of(lines(text) + "\nlet read_back = " + formula, options);
  std::vector<double> values;
  for (const Compartment& compartment : model->compartments)
    values.push_back(state.value(compartment.name, 1.0));
  return evaluate(model->graph, {}, 0, values)[model->lets.back().value.node];
}

bool same_formula(const std::string& text, const std::string& a, const std::string& b) {
  const ModelPtr model = model_of(lines(text) + "\nlet difference = (" + a + ") - (" + b + ")");
  Graph graph = model->graph;
  const NodeId difference = model->lets.back().value.node;
  Algebra algebra(graph, {}, {&difference, 1}, {.names = AlgebraOptions::Names::Expanded});
  return algebra.fraction(difference).is_zero();
}

void check_numbers(const Json& found, const std::vector<double>& expected, double relative) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i)
    CHECK_THAT(found[i].get<double>(), near(expected[i], relative));
}

void check_state(const Json& equilibrium, const Numbers& expected, double relative) {
  for (const auto& [name, value] : expected)
    CHECK_THAT(equilibrium.at("state").at(name).get<double>(), near(value, relative));
}

}  // namespace fmodc::test
