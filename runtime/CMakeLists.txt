fmodc_folder_library(fmodc_runtime)
target_link_libraries(fmodc_runtime PUBLIC fmodc_compiler Threads::Threads PRIVATE Boost::headers Eigen3::Eigen)
target_compile_options(fmodc_runtime PRIVATE -ffp-contract=fast)

# The vector kernels rely on the full vectoriser.
file(GLOB kernels schemes/*.cpp tape_machine.cpp)
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
