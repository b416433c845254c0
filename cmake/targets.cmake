# The settings that every target of the project shares.
function(fmodc_configure target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast -Wnon-virtual-dtor
    -Woverloaded-virtual -Wdouble-promotion -Wimplicit-fallthrough
    -Wno-psabi  # Vectors never cross between vector paths by value; see runtime/numeric/vector_path.hpp.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>  # GCC 12 misfires inside std::string (its bug 105329).
    $<$<BOOL:${FMODC_WERROR}>:-Werror>)
endfunction()

# One library for each folder, of all the sources under it.
function(fmodc_folder_library target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${target} STATIC ${sources})
  set_property(GLOBAL APPEND PROPERTY FMODC_FOLDER_LIBRARIES ${target})
  fmodc_configure(${target})
endfunction()

# Builds the files of a folder into a target, as the initialisers {"name.ending", "text"} in <folder>.inc.
function(fmodc_embed target folder)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.fmod ${PROJECT_SOURCE_DIR}/${folder}/*.csv)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(path IN LISTS files)
    get_filename_component(name ${path} NAME)
    file(READ ${path} text)
    string(APPEND rows "{\"${name}\", R\"fmod(${text})fmod\"},\n")
  endforeach()
  set(generated ${PROJECT_BINARY_DIR}/generated/${folder}.inc)
  file(WRITE ${generated}.new "${rows}")
  file(COPY_FILE ${generated}.new ${generated} ONLY_IF_DIFFERENT)
  target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()
