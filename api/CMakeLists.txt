add_library(fmod SHARED fmod.cpp)
fmodc_configure(fmod)
target_link_libraries(fmod PRIVATE fmodc_runtime)
target_link_options(fmod PRIVATE -Wl,--exclude-libs,ALL)
target_include_directories(fmod PRIVATE include)
target_compile_features(fmod PUBLIC cxx_std_20)
# The file is not called libfmod, which is a well-known audio library.
set_target_properties(fmod PROPERTIES OUTPUT_NAME fmodc VERSION ${PROJECT_VERSION} SOVERSION 1
  INTERFACE_INCLUDE_DIRECTORIES
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>;$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
