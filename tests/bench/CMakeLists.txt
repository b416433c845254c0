find_library(CVODE_LIBRARY sundials_cvode REQUIRED)

add_executable(fmodc_empty empty.cpp)

add_executable(fmodc_bench bench.cpp baselines.cpp process.cpp)
fmodc_configure(fmodc_bench)
target_link_libraries(fmodc_bench PRIVATE fmodc_runtime ${CVODE_LIBRARY})
target_compile_definitions(fmodc_bench PRIVATE
  FMODC_PROGRAM="$<TARGET_FILE:fmodc>" FMODC_EMPTY_PROGRAM="$<TARGET_FILE:fmodc_empty>"
  FMODC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(fmodc_bench fmodc fmodc_empty)
