# One GoogleTest program, spa-unit-<Layer>, for each directory here that holds .cpp files.

# These layers are tested alone. Tests of the others make their models with the front end.
set(low_layers Support IR Pass Solver)

file(GLOB layers RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*.cpp)
list(TRANSFORM layers REPLACE "/.*" "")
list(REMOVE_DUPLICATES layers)

foreach(layer ${layers})
  set(target spa-unit-${layer})
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  add_executable(${target} ${sources})
  spa_set_build_options(${target})
  # Optimising a test takes far longer than it saves.
  target_compile_options(${target} PRIVATE -O0)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE fmt::fmt GTest::gmock GTest::gtest_main)
  if(layer IN_LIST low_layers)
    target_link_libraries(${target} PRIVATE spa::${layer})
  else()
    target_link_libraries(${target} PRIVATE spa::Driver)
  endif()
  set_target_properties(${target} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)
endforeach()

file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)
configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
