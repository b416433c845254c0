fmodc_folder_library(fmodc_compiler)
target_link_libraries(fmodc_compiler PUBLIC fmodc_grammar fmodc_data PRIVATE Boost::headers)
fmodc_embed(fmodc_compiler stdlib)
