#include <cstdio>
#include <fmod/fmod.hpp>

int main(int count, char** words) try {
  fmodc::api::Model model = fmodc::api::Model::load(count > 1 ? words[1] : "sir.fmod");
  for (const double beta : {0.2, 0.4}) {
    model.set("beta", beta);
    const fmodc::api::Trajectory run = model.simulate({.to = 100});
    std::printf("R0 = %g, R(100) = %.1f\n", model.analyze().reproduction_number.value(),
                run.columns.at("R").back());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
