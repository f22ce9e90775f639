# Finds IPOPT as PkgConfig::SPA_IPOPT, for this build and for the installed package.
# The prefix keeps it apart from a host's own module.
include(FindPackageHandleStandardArgs)

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SPA_IPOPT QUIET IMPORTED_TARGET ipopt)
endif()
find_package_handle_standard_args(SpaIpopt
  REQUIRED_VARS SPA_IPOPT_LINK_LIBRARIES
  VERSION_VAR SPA_IPOPT_VERSION)
