#include <algorithm>
#include <map>

#include "tests/api/support.hpp"

namespace fmodc::api::test {
namespace {

// Files in memory, with a count of the reads.
struct Shelf {
  std::map<std::string, std::string> files;
  std::map<std::string, int> reads = {};

  Environment environment() {
    return {[this](const std::string& path) -> std::optional<std::string> {
      ++reads[path];
      if (path == "locked.fmod") throw std::runtime_error("it is locked");
      return files.contains(path) ? std::optional(files.at(path)) : std::nullopt;
    }};
  }
};

std::vector<std::string> codes_and_lines(const Compilation& compiled) {
  std::vector<std::string> found;
  for (const Diagnostic& one : compiled.diagnostics)
    found.push_back(one.code + ":" + std::to_string(one.place.value().line));
  return found;
}

// Runs the work until its `polls`th question about cancelling.
void require_cancelled(int polls, const std::function<void(const Monitor&)>& work) {
  int asked = 0;
  REQUIRE_THROWS_AS(work({.cancelled = [&] { return ++asked >= polls; }}), Cancelled);
  CHECK(asked == polls);
}

}  // namespace

TEST_CASE("a caller supplies the files, and each is read once") {
  Shelf shelf{{{"work/main.fmod",
                "use \"../lib/ages.fmod\"\nparameter k[age] = table(\"rates.csv\")\ninput u = "
                "series(\"u.csv\", \"u\", step)\n"
                "compartment y[age] = 1\ny[a]' = -u * k[a] * y[a] for a in age\ntime 0 to 1\n"},
               {"lib/ages.fmod", "index age = [young, old]\nuse \"../lib/./none.fmod\"\nuse \"none.fmod\"\n"},
               {"lib/none.fmod", "parameter unused = 1\n"},
               {"work/rates.csv", "young,1\nold,2\n"},
               {"work/u.csv", "t,u\n0,3\n"}}};
  const Environment environment = shelf.environment();
  const Compilation compiled =
      compile(read_input("work/main.fmod", InputKind::Model, environment), {}, environment);
  for (const Diagnostic& one : compiled.diagnostics) UNSCOPED_INFO(to_text(one));
  Model model = compiled.model.value();
  shelf.files.clear();
  model.set_derivative("classical");
  const SweepResult result = sweep(model, {.reports = {"final(y[old])"}});
  CHECK_THAT(result.rows.at(0).figures.at(0), WithinRel(std::exp(-6), 1e-7));
  CHECK(shelf.reads.size() == 5);
  for (const auto& [path, count] : shelf.reads) CHECK(path + ":" + std::to_string(count) == path + ":1");

  CHECK_THAT(compile({"m", "use \"locked.fmod\""}, {}, environment).diagnostics.at(0).message,
             Contains("it is locked"));
  CHECK_THAT(compile({"m", "use \"" __FILE__ "\""}, {}, environment).diagnostics.at(0).message,
             Contains("there is no file"));
  CHECK(read_input("sir", InputKind::Model, environment).is_bundled);
}

TEST_CASE("a faulty model gives all its diagnostics as data") {
  const Compilation compiled =
      compile({"m.fmod", "compartment y = 1\ny' = -gama * y\nparameter gamma = 2 *\n\ncompartment z\n"});
  CHECK(!compiled.model);
  CHECK(compiled.fault == Error::Kind::Model);
  REQUIRE(compiled.diagnostics.size() >= 2);
  const Diagnostic& first = compiled.diagnostics[0];
  CHECK((first.is_error && first.code == "E201" && first.help == "did you mean `gamma`?"));
  const Place place = first.place.value();
  CHECK((place.file == "m.fmod" && place.line == 2 && place.column == 7 && place.marked == "gama"));

  // The missing module ends the reading, but does not hide what came before.
  CHECK(codes_and_lines(compile({"m.fmod", "compartment y = 2 * * 3\nuse \"absent.fmod\"\n"})) ==
        std::vector<std::string>{"E101:1", "E107:2"});

  const Compilation misused = compile({"m.fmod", kLogistic}, {.settings = {"betta = 1"}});
  CHECK(misused.fault == Error::Kind::Usage);
  CHECK(misused.diagnostics.at(0).place.value().file == "`settings`");
  // A file's name does not make its faults those of an option.
  CHECK(compile({"--set", "compartment y = k"}).fault == Error::Kind::Model);
}

TEST_CASE("a front end spells the options") {
  const Environment buttons{.spell = [](std::string_view id, std::string_view value) {
    return "[" + std::string(id) + "|" + std::string(value) + "]";
  }};
  const Model model = compile({"m.fmod", "compartment y = 1\ny' = -y"}, {}, buttons).model.value();
  CHECK_THAT(fault_from([&] { simulate(model); }).diagnostics().at(0).help,
             Catch::EndsWith("or give [end_time|100]"));
  CHECK_THAT(simulate(model, {{1}, {}, {}, {Format::Text}}).document,
             Contains("add [output_file|result.csv]"));
  // A file's own text cannot pass for a mention.
  const FitRequest forged{{"d.csv", "t,\uFDD0seed\uFDD1\uFDD2\n1,2\n2,1\n"}, {{"y"}}, {{"y", "count"}}};
  CHECK_THAT(fault_from([&] { fit(model, forged); }).diagnostics().at(0).help,
             Contains("seed") && !Contains("[seed"));
}

TEST_CASE("a value that is set acts as if it had been compiled in") {
  const std::string text = kLogistic +
                           "parameter m = 1\nparameter n = 2 * m\nindex i = 1..n\ncompartment x[i] = 2 * "
                           "I\nx[j]' = 0 for j in i\nderivative caputo(order)\nparameter order = 1\n";
  Model model = Model::parse(text);
  model.set("beta", 2);
  CHECK(model.warnings().at(0).code == "W101");
  model.set("beta", 0.5);
  model.set("I", 0.25);
  model.set("S", 0.75);
  CHECK(model.warnings().empty());
  CHECK(model.value("x[2]") == 0.5);
  CHECK_THAT(model.simulate().columns.at("I").back(), WithinRel(logistic(0.5, 0.1, 10, 0.25), 1e-7));
  CHECK(fault_from([&] { model.set("order", 2.5); }).diagnostics().at(0).code == "E211");

  model.set("order", 0.8);
  const Model compiled =
      compile({"model.fmod", text}, {.settings = {"beta = 0.5", "I = 0.25", "S = 0.75", "order = 0.8"}})
          .model.value();
  for (const Format format : {Format::Text, Format::Json})
    CHECK(analyze(model, {{}, {format}}).document == analyze(compiled, {{}, {format}}).document);
  CHECK(model.simulate().columns == compiled.simulate().columns);

  model.set("m", 2);
  CHECK(model.compartments().size() == 6);
  model.set("x", 7);
  CHECK((model.value("x[4]") == 7 && model.value("beta") == 0.5));
}

TEST_CASE("progress counts up to its total", "[threads]") {
  const Model model = Model::parse(kLogistic);
  std::vector<std::uint64_t> seen;
  std::uint64_t last_total = 0;
  const Monitor monitor{[&](std::uint64_t done, std::uint64_t total) {
    seen.push_back(done);
    last_total = total;
  }};
  sweep(model, {.reports = {"max(I)"}, .sample = 3, .solver = {.threads = 2}}, monitor);
  CHECK(seen == std::vector<std::uint64_t>{0, 1, 2, 3});
  CHECK(last_total == 3);

  seen.clear();
  fit(model, {{"d.csv", "t,I\n1,0.13\n2,0.16\n3,0.2\n"}, {{"beta"}}, {{"I", "I"}}}, monitor);
  CHECK((std::ranges::is_sorted(seen) && seen.size() > 2 && seen.back() == last_total));
}

TEST_CASE("every command can be cancelled in the middle", "[threads]") {
  const Model model = Model::parse(kLogistic);
  const Model endless = Model::parse("compartment x = 1\ncompartment y = 0\nx' = y\ny' = -x\ntime 0 to 1e6");
  const Solver two{.threads = 2};
  require_cancelled(10, [&](const Monitor& monitor) { simulate(endless, {}, monitor); });
  require_cancelled(10, [&](const Monitor& monitor) {
    simulate(endless, {.solver = {"predictor-corrector", 0.1}}, monitor);
  });
  require_cancelled(10, [&](const Monitor& monitor) { report(endless, {}, monitor); });
  require_cancelled(100, [&](const Monitor& monitor) {
    sweep(model, {.reports = {"max(I)"}, .sample = 1'000'000'000, .solver = two}, monitor);
  });
  require_cancelled(5, [&](const Monitor& monitor) { analyze(model, {}, monitor); });
  require_cancelled(5, [&](const Monitor& monitor) { bifurcate(model, {{"beta"}}, monitor); });
  require_cancelled(100, [&](const Monitor& monitor) {
    fit(model,
        {.data = {"d.csv", "t,I\n1,0.13\n2,0.16\n3,0.2\n"},
         .estimate = {{"beta"}},
         .observe = {{"I", "I"}},
         .starts = 50'000,
         .solver = two},
        monitor);
  });
  // Nothing of it is left behind.
  CHECK(simulate(model).runs.size() == 1);
}

}  // namespace fmodc::api::test
