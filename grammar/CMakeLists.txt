fmodc_folder_library(fmodc_grammar)
target_link_libraries(fmodc_grammar PUBLIC fmt_static PRIVATE taocpp::pegtl utf8proc)
