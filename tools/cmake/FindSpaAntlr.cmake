# Finds ANTLR's C++ runtime as SpaAntlr::Runtime, for this build and for the installed package.
# The prefix keeps it apart from a host's own module.
include(FindPackageHandleStandardArgs)

find_path(ANTLR4_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime)
find_library(ANTLR4_LIBRARY antlr4-runtime)
find_package_handle_standard_args(SpaAntlr REQUIRED_VARS ANTLR4_LIBRARY ANTLR4_INCLUDE_DIR)

if(SpaAntlr_FOUND AND NOT TARGET SpaAntlr::Runtime)
  add_library(SpaAntlr::Runtime UNKNOWN IMPORTED)
  set_target_properties(SpaAntlr::Runtime PROPERTIES
    IMPORTED_LOCATION ${ANTLR4_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${ANTLR4_INCLUDE_DIR})
endif()
