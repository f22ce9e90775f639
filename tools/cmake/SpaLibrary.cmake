# How the project's own targets are compiled. Nothing here reaches the targets of a host project.

function(spa_set_build_options target)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${SPA_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
endfunction()

# spa_add_library(Layer) makes spa::Layer from the .cpp files below the current directory.
function(spa_add_library layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(NOT sources)
    file(CONFIGURE OUTPUT empty.cpp CONTENT "")
    set(sources ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
  endif()
  add_library(spa${layer} STATIC ${sources})
  add_library(spa::${layer} ALIAS spa${layer})
  target_compile_features(spa${layer} PUBLIC cxx_std_20)
  target_include_directories(spa${layer} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(spa${layer} PRIVATE fmt::fmt)
  spa_set_build_options(spa${layer})
endfunction()
