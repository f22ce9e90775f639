# The tests. lit runs them all, the unit tests too: `lit build/test`, or `ctest --preset release`.

# Debian keeps LLVM's testing tools out of PATH, under a directory for each version.
file(GLOB llvm_prefixes /usr/lib/llvm-*)
find_program(SPA_FILECHECK FileCheck PATHS ${llvm_prefixes} PATH_SUFFIXES bin REQUIRED)
find_program(SPA_LIT NAMES lit lit.py PATHS ${llvm_prefixes} PATH_SUFFIXES build/utils/lit REQUIRED)
# The system's Python comes first, since it is the one that sees the system's packages.
find_program(SPA_PYTHON python3 HINTS /usr/bin REQUIRED)

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
add_test(NAME lit COMMAND ${SPA_PYTHON} ${SPA_LIT} -sv ${CMAKE_CURRENT_BINARY_DIR})

add_subdirectory(unit)
if(SPA_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()
