#pragma once

#include <string_view>
#include <vector>

namespace fmodc {

enum class VectorPath { Scalar, Avx2, Avx512 };

// Those that this processor has, slowest first. Scalar is the architecture's baseline.
std::vector<VectorPath> available_vector_paths();
std::string_view name_of(VectorPath path);

// The fastest, unless the environment variable FMODC_VECTOR names another that is available.
VectorPath choose_vector_path();

inline const VectorPath kVectorPath = choose_vector_path();

namespace vector_detail {

template <typename Kernel>
[[gnu::flatten, gnu::noinline]] auto on_scalar(const Kernel& kernel) {
  return kernel();
}

#if defined(__x86_64__)
template <typename Kernel>
[[gnu::flatten, gnu::target("avx2,fma")]] auto on_avx2(const Kernel& kernel) {
  return kernel();
}

template <typename Kernel>
[[gnu::flatten, gnu::target("avx2,fma,avx512f,avx512dq,avx512vl")]] auto on_avx512(const Kernel& kernel) {
  return kernel();
}
#endif

}  // namespace vector_detail

// Compiles the kernel, with all that it calls inline, once for each path, and runs the chosen one. Paths
// pass vectors differently, so a kernel must not return Lanes or get them by value from another file.
template <typename Kernel>
auto vectorized(const Kernel& kernel) {
#if defined(__x86_64__)
  if (kVectorPath == VectorPath::Avx512) return vector_detail::on_avx512(kernel);
  if (kVectorPath == VectorPath::Avx2) return vector_detail::on_avx2(kernel);
#endif
  return vector_detail::on_scalar(kernel);
}

}  // namespace fmodc
