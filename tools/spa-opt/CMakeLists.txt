add_executable(spa-opt spa-opt.cpp)
target_link_libraries(spa-opt PRIVATE spa::Driver)
set_target_properties(spa-opt PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
