#include <cstdio>
#include <fmod/commands.hpp>

namespace api = fmodc::api;

int main() try {
  const api::Compilation compiled = api::compile(api::read_input("sir", api::InputKind::Model));
  for (const api::Diagnostic& one : compiled.diagnostics) std::fputs(api::to_text(one).c_str(), stderr);
  if (!compiled.model) return 1;

  const api::SweepRequest request{.reports = {"max(I)", "reproduction_number"},
                                  .vary = {{"beta", {0.2, 0.4}}}};
  for (const api::SweepResult::Row& row : api::sweep(*compiled.model, request).rows)
    std::printf("R0 = %g, peak %.1f, %s\n", row.figures[1], row.figures[0], row.status.c_str());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
