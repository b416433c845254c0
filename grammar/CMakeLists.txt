fmodc_folder_library(fmodc_grammar)
target_link_libraries(fmodc_grammar PUBLIC fmodc_base PRIVATE taocpp::pegtl)
