fmodc_folder_library(fmodc_cli)
target_link_libraries(fmodc_cli PUBLIC fmodc_api fmodc_base PRIVATE CLI11::CLI11)
target_compile_definitions(fmodc_cli PRIVATE FMODC_VERSION="${PROJECT_VERSION}")

add_executable(fmodc main.cpp)
fmodc_configure(fmodc)
target_link_libraries(fmodc PRIVATE fmodc_cli)
# Loading the C++ library at run time would double the time of a whole simulation.
target_link_options(fmodc PRIVATE -static-libstdc++ -static-libgcc)
set_target_properties(fmodc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(fmodc fmodc-sbml)
