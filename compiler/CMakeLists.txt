fmodc_folder_library(fmodc_compiler)
target_link_libraries(fmodc_compiler PUBLIC fmodc_grammar PRIVATE Boost::headers ${CMAKE_DL_LIBS})
target_include_directories(fmodc_compiler SYSTEM PRIVATE ${flint_INCLUDE_DIR})
target_compile_definitions(fmodc_compiler PRIVATE FMODC_FLINT_LIBRARY="${FLINT_SONAME}")
