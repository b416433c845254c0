#include "runtime/numeric/vector_path.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {

TEST_CASE("the reference trajectories are matched on every vector path") {
  const Sandbox sandbox;
  for (const VectorPath path : available_vector_paths()) {
    for (const auto& [flags, limit] : std::map<std::string, double>{{"", 1e-8}, {"--rtol 1e-11", 1e-11}}) {
      for (const auto& file : files_in("tests/reference", ".csv")) {
        const std::string stem = file.stem();
        const std::size_t at = stem.find('@');
        const std::string command = "FMODC_VECTOR=" + std::string(name_of(path)) + " fmodc simulate " +
                                    reference(stem.substr(0, at)) +
                                    (at == std::string::npos ? " " : " --set " + stem.substr(at + 1) + " ") +
                                    flags;
        INFO(command);
        const Outcome outcome = sandbox.run(command);
        CHECK_THAT(outcome.err, !Contains("W204") && !Contains("W202"));
        auto got = csv_columns(outcome.out);
        for (const auto& [name, wanted] : csv_columns(read_file(file))) {
          REQUIRE(got[name].size() == wanted.size() + 1);
          double scale = 0;
          double gap = 0;
          for (std::size_t row = 0; row < wanted.size(); ++row) {
            scale = std::max(scale, std::abs(wanted[row]));
            if (const double miss = std::abs(got[name][row + 1] - wanted[row]);
                !(miss <= gap) && !std::isnan(gap))
              gap = miss;
          }
          CHECK(gap / scale <= limit);
        }
      }
    }
  }
}

}  // namespace fmodc::test
