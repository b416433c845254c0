fmodc_folder_library(fmodc_runtime)
target_link_libraries(fmodc_runtime PUBLIC fmodc_compiler Threads::Threads PRIVATE Boost::headers Eigen3::Eigen)
target_compile_options(fmodc_runtime PRIVATE -ffp-contract=fast)
