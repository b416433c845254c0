fmodc_folder_library(fmodc_cli)
target_link_libraries(fmodc_cli PUBLIC fmodc_render PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(fmodc_cli PRIVATE FMODC_VERSION="${PROJECT_VERSION}")
file(RELATIVE_PATH helper_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/fmodc)
target_compile_definitions(fmodc_cli PRIVATE FMODC_HELPER_FOLDER="${helper_folder}")
fmodc_embed(fmodc_cli models)

add_executable(fmodc main.cpp)
fmodc_configure(fmodc)
target_link_libraries(fmodc PRIVATE fmodc_cli)
# Loading the C++ library at run time would double the time of a whole simulation.
target_link_options(fmodc PRIVATE -static-libstdc++ -static-libgcc)
set_target_properties(fmodc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(fmodc fmodc-sbml)
