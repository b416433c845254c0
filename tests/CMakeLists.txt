find_package(Catch2 2.13 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.cpp *_test.cpp)
add_executable(fmodc_tests ${sources})
fmodc_configure(fmodc_tests)
target_link_libraries(fmodc_tests PRIVATE fmodc_runtime Catch2::Catch2 Boost::headers Eigen3::Eigen nlohmann_json::nlohmann_json)
target_compile_definitions(fmodc_tests PRIVATE
  FMODC_PROGRAM="$<TARGET_FILE:fmodc>" FMODC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The tests' own code is not worth optimising, and its headers are slow to compile.
target_compile_options(fmodc_tests PRIVATE -O0)
set_target_properties(fmodc_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(fmodc_tests fmodc)

include(Catch)
catch_discover_tests(fmodc_tests PROPERTIES TIMEOUT 300 SKIP_REGULAR_EXPRESSION "SKIPPED:")
