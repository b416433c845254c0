fmodc_folder_library(fmodc_cli)
target_link_libraries(fmodc_cli PUBLIC fmodc_runtime PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(fmodc_cli PRIVATE FMODC_VERSION="${PROJECT_VERSION}")
target_compile_definitions(fmodc_cli PRIVATE FMODC_CAIRO_LIBRARY="${CAIRO_SONAME}")
target_include_directories(fmodc_cli SYSTEM PRIVATE ${cairo_INCLUDE_DIR})
fmodc_embed(fmodc_cli models)

add_executable(fmodc main.cpp)
fmodc_configure(fmodc)
target_link_libraries(fmodc PRIVATE fmodc_cli)
# Loading the C++ library at run time would double the time of a whole simulation.
target_link_options(fmodc PRIVATE -static-libstdc++ -static-libgcc)
set_target_properties(fmodc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS fmodc)
