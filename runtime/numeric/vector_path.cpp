#include "runtime/numeric/vector_path.hpp"

#include <array>
#include <cstdlib>

namespace fmodc {

std::vector<VectorPath> available_vector_paths() {
  std::vector<VectorPath> paths = {VectorPath::Scalar};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return paths;
  paths.push_back(VectorPath::Avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    paths.push_back(VectorPath::Avx512);
  }
#endif
  return paths;
}

std::string_view name_of(VectorPath path) {
  constexpr std::array<std::string_view, 3> kNames = {"scalar", "avx2", "avx512"};
  return kNames.at(static_cast<std::size_t>(path));
}

VectorPath choose_vector_path() {
  const std::vector<VectorPath> paths = available_vector_paths();
  const char* wanted = std::getenv("FMODC_VECTOR");
  for (const VectorPath path : paths) {
    if (wanted != nullptr && name_of(path) == wanted) return path;
  }
  return paths.back();
}

}  // namespace fmodc
