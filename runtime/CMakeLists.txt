fmodc_folder_library(fmodc_runtime)
target_link_libraries(fmodc_runtime PUBLIC fmodc_compiler Threads::Threads PRIVATE Boost::headers Eigen3::Eigen)
target_compile_options(fmodc_runtime PRIVATE -ffp-contract=fast)
target_include_directories(fmodc_runtime SYSTEM PRIVATE ${flint_INCLUDE_DIR})
target_compile_definitions(fmodc_runtime PRIVATE FMODC_FLINT_LIBRARY="${FLINT_SONAME}")

# The vector kernels rely on the full vectoriser. Options of its own would keep a file out of the linter's batches.
file(GLOB kernels schemes/*.cpp simulate/tape_machine.cpp)
if(NOT CMAKE_UNITY_BUILD)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()
