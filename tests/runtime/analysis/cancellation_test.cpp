#include "base/cancellation.hpp"

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "tests/support/analysis.hpp"

namespace fmodc::test {
namespace {

// Cancels at calls spread over the whole work. Each time the exception must come out.
void check_cancellable(const std::function<void()>& work) {
  long calls = 0;
  const auto run = [&](long last) {
    calls = 0;
    Cancellation cancellation([&] { return ++calls == last; });
    const CancellationScope scope(&cancellation);
    work();
  };
  run(0);
  const long total = calls;
  REQUIRE(total > 100);
  for (long eighth = 0; eighth <= 8; ++eighth) CHECK_THROWS_AS(run(1 + (total - 1) * eighth / 8), Cancelled);
}

}  // namespace

TEST_CASE("an analysis and a continuation can be cancelled at any stage") {
  for (const char* name : {"seir", "non_rational"}) {
    const ModelPtr model = model_of(model_text(name));
    check_cancellable([&] { analyze(*model, {}, {}); });
  }
  const ModelPtr model = model_of(model_text("two_strains"));
  check_cancellable([&] { bifurcate(*model, *model->settable("b2"), {0.05, 1.5}, {}); });
}

}  // namespace fmodc::test
