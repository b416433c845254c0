#include <catch2/catch.hpp>
#include <cmath>
#include <fmod/fmod.hpp>
#include <future>

namespace fmodc::api {
namespace {

using Catch::Matchers::WithinRel;

const std::string kSis =
    "parameter beta = 0.4\nparameter gamma = beta / 4\ncompartment S = 0.9\ncompartment I = 0.1\ninfected I\n"
    "flow S -> I : beta * S * I\nflow I -> S : gamma * I\noutput N = S + I\nscenario slow { gamma = 0.05 }\n"
    "claim reproduction_number = beta\ntime 0 to 10 every 1\n";

template <typename Work>
std::optional<Error::Kind> fault_of(Work work) {
  try {
    work();
    return std::nullopt;
  } catch (const Error& error) {
    return error.kind();
  }
}

}  // namespace

TEST_CASE("the interface simulates and analyses a model") {
  const Model model = Model::parse(kSis);
  CHECK(model.compartments() == std::vector<std::string>{"S", "I"});
  CHECK(model.parameters() == std::vector<std::string>{"beta", "gamma"});
  const Trajectory run = model.simulate({.at = {5}, .rtol = 1e-10});
  CHECK(run.times == std::vector<double>{0, 5});
  CHECK_THAT(run.columns.at("I")[1], WithinRel(0.75 / (1 + 6.5 * std::exp(-0.3 * 5)), 1e-9));
  CHECK_THAT(run.columns.at("N")[1], WithinRel(1, 1e-12));
  CHECK(model.simulate({.to = 2, .every = 0.5}).times.size() == 5);

  const Analysis analysis = model.analyze();
  CHECK_THAT(analysis.reproduction_number.value(), WithinRel(4, 1e-12));
  REQUIRE(analysis.equilibria.size() == 2);
  CHECK(analysis.equilibria_complete);
  CHECK(analysis.equilibria[1].kind + " " + analysis.equilibria[1].stability == "endemic stable");
  CHECK_THAT(analysis.equilibria[1].state.at("I"), WithinRel(0.75, 1e-12));
  CHECK_THAT(analysis.equilibria[1].eigenvalues.at(0).real(), WithinRel(-0.3, 1e-12));
  CHECK(analysis.claims.at(0).line == 10);
  CHECK(analysis.claims.at(0).verdict == "refuted");
}

TEST_CASE("the interface changes a copy alone, and a failed change leaves it as it was") {
  const Model original = Model::parse(kSis);
  Model model = original;
  model.set("beta", 2);
  model.set("beta", 0.8);
  CHECK(model.value("gamma") == 0.2);
  CHECK(original.value("gamma") == 0.1);
  model.set_scenario("slow");
  CHECK(fault_of([&] { model.set("betta", 1); }) == Error::Kind::Usage);
  CHECK(fault_of([&] { model.set_derivative("abc(1.5)"); }) == Error::Kind::Model);
  CHECK_THAT(model.analyze().reproduction_number.value(), WithinRel(16, 1e-12));
  model.set_derivative("abc(0.9)");
  CHECK(model.simulate().warnings.at(0).code == "W201");
  Model idle = Model::parse("parameter k = 1\ncompartment y = 1\ny' = -y");
  idle.set("k", 2);
  CHECK(idle.warnings().at(0).code == "W106");
}

TEST_CASE("the interface throws only its own error") {
  CHECK(fault_of([] { Model::load("no such file.fmod"); }) == Error::Kind::Model);
  CHECK_THROWS_WITH(Model::parse("compartment y = k"), Catch::Contains("model.fmod:1:17: error[E201]"));
  const Model explosive = Model::parse("compartment y = 1\ny' = t * y^2\ncompartment z = 0\ntime 0 to 2");
  CHECK(explosive.warnings().at(0).code == "W103");
  CHECK(fault_of([&] { explosive.simulate(); }) == Error::Kind::Numerical);
  CHECK(fault_of([&] { explosive.analyze(); }) == Error::Kind::Model);
  CHECK(fault_of([&] { explosive.analyze({.at_time = 1}); }) == std::nullopt);
  CHECK(fault_of([&] { explosive.simulate({.to = -1}); }) == Error::Kind::Usage);
  CHECK(fault_of([&] { explosive.simulate({.every = 0}); }) == Error::Kind::Usage);
  CHECK(fault_of([&] { explosive.simulate({.rtol = std::nan("")}); }) == Error::Kind::Usage);
  CHECK(fault_of([&] { explosive.value("x"); }) == Error::Kind::Usage);
}

TEST_CASE("threads can share a model", "[threads]") {
  const Model model = Model::parse(kSis);
  const auto work = [&] {
    return model.analyze().reproduction_number.value() * model.simulate().columns.at("N").back();
  };
  std::future<double> other = std::async(std::launch::async, work);
  CHECK_THAT(work(), WithinRel(4, 1e-9));
  CHECK_THAT(other.get(), WithinRel(4, 1e-9));
}

}  // namespace fmodc::api
