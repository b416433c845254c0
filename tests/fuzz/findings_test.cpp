#include "tests/fuzz/targets.hpp"
#include "tests/support/support.hpp"

namespace fmodc::test {

TEST_CASE("the fuzzers' seeds are accepted, and their findings are mended") {
  CHECK(fuzz::compile_model(read_file(kSourceDir / "tests/fuzz/seeds/inputs.fmod")));
  for (const auto& path : files_in("tests/fuzz/seeds", ".csv")) CHECK(fuzz::read_data(read_file(path)));
  for (const auto& entry : std::filesystem::directory_iterator(kSourceDir / "tests/fuzz/findings")) {
    INFO(entry.path());
    const bool is_model = entry.path().filename().string().starts_with("model-");
    CHECK_NOTHROW((is_model ? fuzz::compile_model : fuzz::read_data)(read_file(entry.path())));
  }
}

}  // namespace fmodc::test
