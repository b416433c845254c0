fmodc_folder_library(fmodc_base)
target_link_libraries(fmodc_base PUBLIC fmt_static PRIVATE utf8proc ${CMAKE_DL_LIBS})
