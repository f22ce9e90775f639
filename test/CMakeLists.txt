# The tests. lit runs them all, the unit tests too: `tools/check`, or `ctest --preset release`.

# Debian keeps LLVM's testing tools out of PATH, under a directory for each version.
file(GLOB llvm_prefixes /usr/lib/llvm-*)
find_program(SPA_FILECHECK FileCheck PATHS ${llvm_prefixes} PATH_SUFFIXES bin)
find_program(SPA_LIT NAMES lit lit.py PATHS ${llvm_prefixes} PATH_SUFFIXES build/utils/lit)
# The system's Python comes first, since it is the one that sees the system's packages.
find_program(SPA_PYTHON python3 HINTS /usr/bin)
find_package(GTest QUIET)
if(NOT (SPA_FILECHECK AND SPA_LIT AND SPA_PYTHON AND TARGET GTest::gmock))
  message(STATUS "Leaving out the tests, which need lit, FileCheck, Python and GoogleTest")
  return()
endif()

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
configure_file(lit.in ${PROJECT_BINARY_DIR}/bin/spa-lit @ONLY)
add_test(NAME lit COMMAND ${PROJECT_BINARY_DIR}/bin/spa-lit -sv ${CMAKE_CURRENT_BINARY_DIR})

add_subdirectory(unit)
if(SPA_BUILD_FUZZERS)
  add_subdirectory(fuzz)
elseif(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # Not built, but clang-tidy learns their flags.
  add_subdirectory(fuzz EXCLUDE_FROM_ALL)
endif()
