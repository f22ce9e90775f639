add_executable(spa-opt spa-opt.cpp)
target_link_libraries(spa-opt PRIVATE spa::Driver)
spa_set_build_options(spa-opt)

# Plugins take the libraries' code from spa-opt, so it holds all of that code and exports it.
list(JOIN SPA_LIBRARIES "," libraries)
set_target_properties(spa-opt PROPERTIES
  ENABLE_EXPORTS ON
  LINK_LIBRARY_OVERRIDE "WHOLE_ARCHIVE,${libraries}"
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# What a plugin links: the headers alone.
add_library(spaPlugin INTERFACE)
add_library(spa::Plugin ALIAS spaPlugin)
target_include_directories(spaPlugin INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(spaPlugin INTERFACE cxx_std_20)
target_link_libraries(spaPlugin INTERFACE nlohmann_json::nlohmann_json)
set_target_properties(spaPlugin PROPERTIES EXPORT_NAME Plugin)
